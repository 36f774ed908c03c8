#include "support.h"

#include <math.h>

#include "estimate/estimator.h"
#include "estimate/exact_source.h"
#include "estimate/model_source.h"

static double estimate_from(SketchSource *source, const Query *query, Method method)
{
    Contractor contractor;
    contractor_initialise(&contractor, source, 1, 1);
    Estimator estimator = estimator_make(method, NULL, &contractor);
    Estimate estimate;
    assert_succeeds(estimator_prepare(&estimator, query, &error) &&
                    estimator_estimate(&estimator, bits_below(query->relation_count), &estimate, &error));
    estimator_free(&estimator);
    contractor_free(&contractor);
    return estimate.rows;
}

static double estimate_exactly(const Database *database, const Query *query, SketchShape shape, Method method)
{
    ExactSource exact;
    exact_source_initialise(&exact, &database->store, shape);
    double rows = estimate_from(&exact.source, query, method);
    exact_source_free(&exact);
    return rows;
}

/* A query's sketch requests, and all that they point into. */
typedef struct {
    Arena arena;
    Query query;
    JoinGraph graph;
    JoinPlanner planner;
    JoinTree tree;
    SketchPlan plan;
    SketchRequest requests[MAX_RELATIONS];
} Planned;

static void plan_sample(Planned *planned, const Sample *sample, const Catalog *catalog, SketchFamily family)
{
    Arena *arena = &planned->arena;
    *arena = (Arena){0};
    planned->query = sample_query(arena, sample, catalog);
    assert_succeeds(join_graph_build(arena, &planned->query, &planned->graph, &error) &&
                    join_planner_build(arena, &planned->graph, JOIN_ON_ANY_COLUMNS, &planned->planner));
    join_tree_build(&planned->planner, bits_below(sample->relation_count), &planned->tree);
    assert_succeeds(sketch_plan_build(arena, &planned->tree, family, &planned->plan));
    sketch_plan_requests(&planned->plan, 0, planned->requests);
}

static const float *make_sketch(Planned *planned, SketchSource *source, int vertex)
{
    float *counters = NEW(&planned->arena, float, sketch_size(source->shape));
    assert_succeeds(counters && source->sketch(source, &planned->arena, &planned->requests[vertex], counters, &error));
    return counters;
}

/* The definition: sum, over every choice of a bin per junction, the product of the counters that the choice selects. */
static double contract_by_definition(Planned *planned, SketchSource *source, uint32_t row)
{
    const JoinTree *tree = &planned->tree;
    uint32_t width = source->shape.width;
    const float *sketches[MOST_RELATIONS] = {0};
    FOR_EACH_BIT (vertex, tree->vertices)
        sketches[vertex] = make_sketch(planned, source, (int)vertex) + row * sketch_stride(source->shape);
    double sum = 0;
    for (uint32_t choice = 0; choice < pow(width, tree->junction_count); choice++) {
        double product = 1;
        FOR_EACH_BIT (vertex, tree->vertices) {
            uint32_t bin = 0;
            FOR_EACH_BIT (junction, tree->junctions_of_vertex[vertex])
                bin += choice / (uint32_t)pow(width, (double)junction) % width;
            product *= sketches[vertex][bin % width];
        }
        sum += product;
    }
    return sum;
}

static void contraction_equals_its_definition(void **state)
{
    (void)state;
    Random random = {5};
    Database *database = database_create(&random, 30, 12);
    for (uint32_t round = 0; round < 300; round++) {
        Sample sample = sample_draw(&random, database, SHAPE_TREE);
        if (sample.relation_count == 1)
            continue;
        Planned planned;
        ExactSource exact;
        Contractor contractor;
        double results[MAX_DEPTH];
        plan_sample(&planned, &sample, &database->store.catalog, FAMILY_FAST_AGMS);
        exact_source_initialise(&exact, &database->store, (SketchShape){1 + round % 9, 2, round});
        contractor_initialise(&contractor, &exact.source, 1, 1);
        assert_succeeds(
            contractor_contract(&contractor, &planned.tree, planned.tree.vertices, planned.requests, results, &error));
        for (uint32_t row = 0; row < 2; row++)
            assert_true(fabs(results[row] - contract_by_definition(&planned, &exact.source, row)) < 0.01);
        contractor_free(&contractor);
        exact_source_free(&exact);
        arena_free(&planned.arena);
    }
    database_free(database);
}

static void wide_sketches_give_the_true_count(void **state)
{
    (void)state;
    Random random = {6};
    Database *database = database_create(&random, 24, 5);
    for (uint32_t round = 0; round < 150; round++) {
        Arena arena = {0};
        Sample sample = sample_draw(&random, database, SHAPE_TREE);
        Query query = sample_query(&arena, &sample, &database->store.catalog);
        double rows = estimate_exactly(database, &query, (SketchShape){4096, 5, round}, METHOD_FAGMS_MEDIAN);
        assert_true(fabs(rows - (double)sample_count(&sample, database)) < 0.01);
        arena_free(&arena);
    }
    database_free(database);
}

static void fast_agms_is_unbiased(void **state)
{
    (void)state;
    enum { SEEDS = 4000 };
    Random random = {7};
    Database *database = database_create(&random, 24, 5);
    for (int tested = 0; tested < 8;) {
        Sample sample = sample_draw(&random, database, SHAPE_TREE);
        double truth = (double)sample_count(&sample, database);
        if (sample.relation_count < 3 || truth < 50)
            continue;
        Arena arena = {0};
        Query query = sample_query(&arena, &sample, &database->store.catalog);
        double sum = 0;
        double squares = 0;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            double miss = estimate_exactly(database, &query, (SketchShape){32, 1, seed}, METHOD_FAGMS_MEDIAN) - truth;
            sum += miss;
            squares += miss * miss;
        }
        double standard_error = sqrt(squares) / SEEDS;
        assert_true(standard_error > 0 && standard_error < 0.1 * truth);
        assert_true(fabs(sum / SEEDS) < 4 * standard_error);
        arena_free(&arena);
        tested++;
    }
    database_free(database);
}

static void exact_bound_sketch_is_never_below_the_truth(void **state)
{
    (void)state;
    static const uint32_t WIDTHS[] = {1, 2, 3, 7, 64, 1000};
    Random random = {8};
    for (uint32_t round = 0; round < 30; round++) {
        Database *database = database_create(&random, 24, 2 + (int)round % 9);
        for (uint32_t i = 0; i < 48; i++) {
            Arena arena = {0};
            Sample sample = sample_draw(&random, database, i < 36 ? SHAPE_TREE : SHAPE_ANY);
            Query query = sample_query(&arena, &sample, &database->store.catalog);
            double bound = estimate_exactly(database, &query, (SketchShape){WIDTHS[i % LENGTH(WIDTHS)], 2, i},
                                            METHOD_BOUND_SKETCH);
            assert_true(bound >= (double)sample_count(&sample, database));
            arena_free(&arena);
        }
        database_free(database);
    }
}

static void unfiltered_approximate_sketches_are_exact(void **state)
{
    (void)state;
    Random random = {9};
    Database *database = database_create(&random, MOST_ROWS, 40);
    Model model;
    database_train(database, &(TrainSettings){.shape = SKETCH_SHAPE_DEFAULT, .cluster_threshold = 0.1}, &model);
    assert_true(model.tables[0].network.key_leaves.count > 4);
    for (uint32_t round = 0; round < 80; round++) {
        Sample sample = sample_draw(&random, database, SHAPE_TREE);
        SketchShape shape = {round % 4 < 2 ? 5 : 500, 3, round};
        Planned planned;
        ExactSource exact;
        ModelSource approximate;
        memset(sample.test_counts, 0, sizeof sample.test_counts);
        plan_sample(&planned, &sample, &model.catalog, round % 2 ? FAMILY_BOUND : FAMILY_FAST_AGMS);
        exact_source_initialise(&exact, &database->store, shape);
        model_source_initialise(&approximate, &model, shape, PRODUCT_MULTIPLIES);
        for (int vertex = 0; sample.relation_count > 1 && vertex < sample.relation_count; vertex++)
            assert_memory_equal(make_sketch(&planned, &exact.source, vertex),
                                make_sketch(&planned, &approximate.source, vertex), sketch_size(shape) * sizeof(float));
        exact_source_free(&exact);
        model_source_free(&approximate);
        arena_free(&planned.arena);
    }
    model_free(&model);
    database_free(database);
}

/* Clustered until each cluster is uniform, a network assumes nothing, so any mistake is the inference's. */
static void a_fully_split_network_is_exact_for_any_filter(void **state)
{
    (void)state;
    Random random = {10};
    for (int round = 0; round < 8; round++) {
        Database *database = database_create(&random, 24, 5);
        Model model;
        ModelSource approximate;
        database_train(database,
                       &(TrainSettings){.shape = {4096, 5, 1},
                                        .independence_threshold = round % 2 ? -1 : 0,
                                        .selectivity = round % 4 < 2 ? SELECTIVITY_EXACT : SELECTIVITY_COUNT_MIN,
                                        .clustering = round < 4 ? CLUSTERING_EM : CLUSTERING_KMEANS},
                       &model);
        model_source_initialise(&approximate, &model, model.shape,
                                round == 1 ? PRODUCT_TAKES_MINIMUM : PRODUCT_MULTIPLIES);
        for (int i = 0; i < 25; i++) {
            Arena arena = {0};
            Sample sample = sample_draw(&random, database, SHAPE_TREE);
            Query query = sample_query(&arena, &sample, &model.catalog);
            double rows = estimate_from(&approximate.source, &query, METHOD_FAGMS_MEDIAN);
            assert_true(fabs(rows - (double)sample_count(&sample, database)) < 0.01);
            arena_free(&arena);
        }
        model_source_free(&approximate);
        model_free(&model);
        database_free(database);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(contraction_equals_its_definition),
        cmocka_unit_test(wide_sketches_give_the_true_count),
        cmocka_unit_test(fast_agms_is_unbiased),
        cmocka_unit_test(exact_bound_sketch_is_never_below_the_truth),
        cmocka_unit_test(unfiltered_approximate_sketches_are_exact),
        cmocka_unit_test(a_fully_split_network_is_exact_for_any_filter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
