#include "support.h"

#include <math.h>

#include "estimate/count.h"
#include "estimate/estimator.h"

static TrainSettings join_aware(double budget)
{
    return (TrainSettings){LEARNER_JOIN_AWARE, SYNOPSIS_BINNED, SELECTIVITY_HISTOGRAM, SKETCH_SHAPE_DEFAULT,
                           .budget = budget};
}

static double estimate_whole(Estimator *estimator, const Query *query)
{
    Estimate estimate;
    assert_succeeds(estimator_prepare(estimator, query, &error) &&
                    estimator_estimate(estimator, bits_below(query->relation_count), &estimate, &error));
    return estimate.rows;
}

/* Small budgets give few cells and bins, abridged dictionaries and no tuples: all that could make a bound fail. */
static void the_bound_is_never_below_the_truth(void **state)
{
    (void)state;
    static const double BUDGETS[] = {2000, 2500, 4000, 8000, 0};
    Random random = {20};
    int loose = 0;
    for (int round = 0; round < 60; round++) {
        Database *database = database_create(&random, round % 2 ? MOST_ROWS : 40, 3 + (int)random_below(&random, 80));
        TrainSettings settings = join_aware(BUDGETS[round % LENGTH(BUDGETS)]);
        if (round % 6 == 5)
            settings =
                (TrainSettings){LEARNER_RDC,     SYNOPSIS_BINNED,          (Selectivity)(round / 6 % 3), settings.shape,
                                settings.budget, .cluster_threshold = 0.1, .independence_threshold = 0.3};
        Model model;
        Counter counter;
        database_train(database, &settings, &model);
        Estimator estimator = estimator_make(METHOD_UPPER_BOUND, &model, NULL);
        assert_succeeds(counter_initialise(&counter, &database->store, &error));
        for (int i = 0; i < 100; i++) {
            Arena arena = {0};
            Sample sample = sample_draw(&random, database, i % 3 ? SHAPE_TREE : SHAPE_ANY);
            Query query = sample_query(&arena, &sample, &model.catalog);
            Query counted = sample_query(&arena, &sample, &database->store.catalog);
            uint64_t truth;
            assert_succeeds(counter_count(&counter, &counted, &truth, &error));
            double bound = estimate_whole(&estimator, &query);
            assert_true(bound >= (double)truth);
            loose += bound > (double)truth;
            arena_free(&arena);
        }
        estimator_free(&estimator);
        counter_free(&counter);
        model_free(&model);
        database_free(database);
    }
    assert_true(loose > 1000);
}

/* With a bin per key and a cell per distinct row, only an OR between a key and another column is not exact. */
static bool mixes_key_into_or(const Sample *sample)
{
    for (int relation = 0; relation < sample->relation_count; relation++) {
        const Test *tests = sample->tests[relation];
        if (sample->test_counts[relation] > 1 && !sample->negated[relation] && tests[0].column != tests[1].column &&
            MIN(tests[0].column, tests[1].column) < KEY_COLUMNS)
            return true;
    }
    return false;
}

static void a_fine_model_is_exact(void **state)
{
    (void)state;
    Random random = {21};
    for (int round = 0; round < 20; round++) {
        Database *database = database_create(&random, 24, 6);
        TrainSettings settings = join_aware(0);
        Model model;
        database_train(database, &settings, &model);
        Estimator estimator = estimator_make(METHOD_BINNED, &model, NULL);
        for (int i = 0; i < 60; i++) {
            Arena arena = {0};
            Sample sample = sample_draw(&random, database, SHAPE_TREE);
            Query query = sample_query(&arena, &sample, &model.catalog);
            double truth = (double)sample_count(&sample, database);
            assert_true(mixes_key_into_or(&sample) ||
                        fabs(estimate_whole(&estimator, &query) - truth) <= 1e-4 * truth + 1e-3);
            arena_free(&arena);
        }
        estimator_free(&estimator);
        model_free(&model);
        database_free(database);
    }
}

static void sharing_between_subqueries_changes_nothing(void **state)
{
    (void)state;
    Random random = {22};
    Database *database = database_create(&random, MOST_ROWS, 60);
    TrainSettings settings = join_aware(9000);
    Model model;
    database_train(database, &settings, &model);
    assert_true(model.file_size <= 9000);
    Estimator together = estimator_make(METHOD_BINNED, &model, NULL);
    Estimator alone = together;
    for (int round = 0; round < 200; round++) {
        Arena arena = {0};
        Sample sample = sample_draw(&random, database, SHAPE_TREE);
        Query query = sample_query(&arena, &sample, &model.catalog);
        Subqueries all;
        assert_succeeds(estimator_prepare(&together, &query, &error) &&
                        estimator_estimate_all(&together, &all, &error));
        for (size_t i = 0; i < all.count; i++) {
            Query subquery;
            assert_succeeds(join_graph_extract(&arena, &together.graph, all.estimates[i].relations, &subquery, &error));
            assert_true(fabs(estimate_whole(&alone, &subquery) - all.estimates[i].rows) <=
                        1e-4 * all.estimates[i].rows + 1e-3);
        }
        arena_free(&arena);
    }
    estimator_free(&together);
    estimator_free(&alone);
    model_free(&model);
    database_free(database);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bound_is_never_below_the_truth),
        cmocka_unit_test(a_fine_model_is_exact),
        cmocka_unit_test(sharing_between_subqueries_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
