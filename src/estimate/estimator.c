#include "estimate/estimator.h"

#include "estimate/sketch_estimate.h"

bool estimator_prepare(Estimator *estimator, const Query *query, Error *error)
{
    arena_reset(&estimator->scratch);
    return join_graph_build(&estimator->scratch, query, &estimator->graph, error) &&
           (join_planner_build(&estimator->scratch, &estimator->graph, estimator->contractor->source->rule,
                               &estimator->planner) ||
            error_memory(error));
}

bool estimator_estimate(Estimator *estimator, uint64_t relations, Estimate *estimate, Error *error)
{
    JoinTree tree;
    join_tree_build(&estimator->planner, join_graph_vertices(&estimator->graph, relations), &tree);
    *estimate = (Estimate){0};
    if (!sketch_estimate(estimator->contractor, &estimator->scratch, &tree, estimator->method, &estimate->rows, error))
        return false;
    /* A bound stays one by ignoring the equalities that it cannot use. */
    if (estimator->method != METHOD_BOUND_SKETCH) {
        estimate->rows *= tree.selectivity;
        estimate->assumptions |= tree.assumptions;
    }
    return true;
}

void estimator_free(Estimator *estimator)
{
    arena_free(&estimator->scratch);
}
