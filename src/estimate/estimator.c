#include "estimate/estimator.h"

#include <float.h>
#include <math.h>

#include "estimate/sketch_estimate.h"
#include "query/self_joins.h"

/* Far more than the relative error that sums and products of doubles gather in any one bound. */
#define ROUNDING_MARGIN 1e-6

Estimator estimator_make(Method method, const Model *model, Contractor *contractor)
{
    const Algebra *algebra = method == METHOD_UPPER_BOUND ? &UPPER_BOUND : &EXPECTATION;
    return (Estimator){.method = method, .contractor = contractor, .passing = {.model = model, .algebra = algebra}};
}

void estimator_free(Estimator *estimator)
{
    passing_free(&estimator->passing);
    arena_free(&estimator->scratch);
    arena_free(&estimator->subquery_scratch);
}

bool estimator_prepare(Estimator *estimator, const Query *query, Error *error)
{
    JoinRule rule = method_is_binned(estimator->method) ? JOIN_ON_KEYS : estimator->contractor->source->rule;
    arena_reset(&estimator->scratch);
    passing_forget(&estimator->passing);
    return join_graph_build(&estimator->scratch, query, &estimator->graph, error) &&
           (join_planner_build(&estimator->scratch, &estimator->graph, rule, &estimator->planner) ||
            error_memory(error));
}

static bool estimate_vertices(Estimator *estimator, const JoinPlanner *planner, uint64_t vertices, Estimate *estimate,
                              Error *error);

static bool estimate_merged(Estimator *estimator, const JoinGraph *graph, uint64_t vertices, const int pair[2],
                            Estimate *estimate, Error *error)
{
    Arena *arena = &estimator->subquery_scratch;
    Query query;
    JoinGraph merged;
    JoinPlanner planner;
    return self_joins_merge(arena, graph, vertices, pair, &query, error) &&
           join_graph_build(arena, &query, &merged, error) &&
           (join_planner_build(arena, &merged, JOIN_ON_KEYS, &planner) || error_memory(error)) &&
           estimate_vertices(estimator, &planner, bits_below(merged.vertex_count), estimate, error);
}

static bool estimate_vertices(Estimator *estimator, const JoinPlanner *planner, uint64_t vertices, Estimate *estimate,
                              Error *error)
{
    Method method = estimator->method;
    int pair[2];
    if (method_is_binned(method) && self_joins_find(planner->graph, vertices, pair))
        return estimate_merged(estimator, planner->graph, vertices, pair, estimate, error);
    JoinTree tree;
    join_tree_build(planner, vertices, &tree);
    *estimate = (Estimate){.assumptions = tree.assumptions};
    if (method_is_binned(method)
            ? !passing_estimate(&estimator->passing, &tree, &estimate->rows, &estimate->assumptions, error)
            : !sketch_estimate(estimator->contractor, &estimator->subquery_scratch, &tree, method, &estimate->rows,
                               error))
        return false;
    /* A bound assumes nothing: it ignores the equalities that it cannot use. */
    if (method == METHOD_UPPER_BOUND || method == METHOD_BOUND_SKETCH)
        estimate->assumptions = 0;
    else
        estimate->rows *= tree.selectivity;
    /* A bound is computed from whole numbers, which doubles hold exactly up to 2^53. */
    if (method == METHOD_UPPER_BOUND && estimate->rows >= 0x1p53)
        estimate->rows = fmin(estimate->rows * (1 + ROUNDING_MARGIN), DBL_MAX);
    return true;
}

bool estimator_estimate(Estimator *estimator, uint64_t relations, Estimate *estimate, Error *error)
{
    arena_reset(&estimator->subquery_scratch);
    bool ok = estimate_vertices(estimator, &estimator->planner, join_graph_vertices(&estimator->graph, relations),
                                estimate, error);
    estimate->relations = relations;
    return ok;
}

bool estimator_estimate_all(Estimator *estimator, Subqueries *all, Error *error)
{
    uint64_t *sets;
    if (!join_graph_subqueries(&estimator->scratch, &estimator->graph, &sets, &all->count, error))
        return false;
    all->estimates = RESERVE(&estimator->scratch, Estimate, all->count);
    bool ok = all->estimates || error_memory(error);
    for (size_t i = 0; ok && i < all->count; i++)
        ok = estimator_estimate(estimator, sets[i], &all->estimates[i], error);
    return ok;
}
