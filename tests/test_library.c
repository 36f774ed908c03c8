/* The public interface. */
#include "support.h"

#include <pthread.h>

#define FIXTURES "tests/fixtures/v1/"

enum { THREADS = 4, SUBQUERIES = 6 };

static const char SQL[] = "SELECT * FROM customers c, orders o, products p WHERE c.id = o.customer AND o.product = p.id"
                          " AND NOT (c.city = 'Oslo' OR c.balance < -2) AND p.active";

static SspnQuery *build_query(const SspnModel *model, Error *error)
{
    SspnQuery *query = sspn_query_create(model, error);
    assert_non_null(query);
    int c = sspn_query_add_table(query, "Customers", "c", error);
    int o = sspn_query_add_table(query, "orders", "o", error);
    int p = sspn_query_add_table(query, "products", NULL, error);
    const SspnFilter *either[] = {sspn_filter_test(query, c, "city", SSPN_EQUAL, "Oslo", error),
                                  sspn_filter_test(query, c, "balance", SSPN_LESS, "-2", error)};
    const SspnFilter *neither = sspn_filter_not(query, sspn_filter_or(query, either, 2, error), error);
    assert_true(sspn_query_add_join(query, c, "id", o, "customer", error) &&
                sspn_query_add_join(query, p, "id", o, "product", error) &&
                sspn_query_add_filter(query, neither, error) && sspn_query_add_filter(query, neither, error) &&
                sspn_query_add_filter(query, sspn_filter_test(query, p, "active", SSPN_EQUAL, "true", error), error));
    return query;
}

static void calls_and_sql_give_the_same_estimates(void **state)
{
    (void)state;
    Error error;
    SspnModel *model = sspn_model_load(FIXTURES "join-aware.model", &error);
    SspnQuery *parsed = sspn_query_parse(model, SQL, &error);
    SspnQuery *built = build_query(model, &error);
    SspnEstimator *one = sspn_estimator_create(model, NULL, &error);
    SspnEstimator *other = sspn_estimator_create(model, "binned", &error);
    SspnEstimate estimate;
    size_t count;
    const SspnEstimate *all = sspn_estimate_all(one, parsed, &count, &error);
    assert_int_equal(count, SUBQUERIES);
    for (size_t i = 0; i < count; i++) {
        assert_true(sspn_estimate_subquery(other, built, all[i].relations, &estimate, &error));
        assert_true(estimate.rows == all[i].rows && estimate.rows > 0);
    }
    /* What the estimator prepared must not outlive a change to the query. */
    assert_true(sspn_query_add_filter(built, sspn_filter_test(built, 1, "quantity", SSPN_EQUAL, NULL, &error), &error));
    assert_true(sspn_estimate(other, built, &estimate, &error) && estimate.rows == 0);
    sspn_estimator_free(one);
    sspn_estimator_free(other);
    sspn_query_free(parsed);
    sspn_query_free(built);
    sspn_model_free(model);
}

#define assert_refused(call, words) assert_true(!(call) && strstr(error.message, words))

static void misuse_is_refused(void **state)
{
    (void)state;
    Error error;
    SspnEstimate estimate;
    assert_refused(sspn_model_load(FIXTURES "shop.tables", &error), "expected a model");
    SspnModel *model = sspn_model_load(FIXTURES "join-aware.model", &error);
    SspnQuery *query = build_query(model, &error);
    SspnQuery *empty = sspn_query_create(model, &error);
    SspnEstimator *estimator = sspn_estimator_create(model, NULL, &error);
    const SspnFilter *mixed[] = {sspn_filter_test(query, 0, "id", SSPN_IS_NULL, NULL, &error),
                                 sspn_filter_test(query, 2, "id", SSPN_IS_NULL, NULL, &error)};
    assert_refused(sspn_estimator_create(model, "magic", &error), "unknown method");
    assert_refused(sspn_query_parse(model, "SELECT * FROM nowhere", &error), "SQL:1:15: unknown table");
    assert_refused(sspn_query_add_join(query, 0, "id", 3, "id", &error), "no relation 3");
    assert_refused(sspn_query_add_filter(query, sspn_filter_test(query, 0, "id", SSPN_LESS, "x", &error), &error),
                   "not an integer");
    assert_refused(sspn_query_add_filter(query, sspn_filter_or(query, mixed, 2, &error), &error), "several tables");
    assert_refused(sspn_query_add_filter(empty, mixed[1], &error), "another query");
    assert_refused(sspn_estimate_subquery(estimator, query, 8, &estimate, &error), "not a set");
    assert_refused(sspn_estimate(estimator, empty, &estimate, &error), "no tables");
    sspn_estimator_free(estimator);
    sspn_query_free(empty);
    sspn_query_free(query);
    sspn_model_free(model);
}

typedef struct {
    const SspnModel *model;
    double sum;
} Worker;

static void *work(void *context)
{
    Worker *worker = context;
    Error error;
    for (int round = 0; round < 30; round++) {
        SspnEstimator *estimator = sspn_estimator_create(worker->model, NULL, &error);
        SspnQuery *query = sspn_query_parse(worker->model, SQL, &error);
        SspnEstimate estimate;
        if (estimator && query && sspn_estimate(estimator, query, &estimate, &error))
            worker->sum += estimate.rows;
        sspn_query_free(query);
        sspn_estimator_free(estimator);
    }
    return NULL;
}

static void threads_share_a_model(void **state)
{
    (void)state;
    const char *const paths[] = {FIXTURES "join-aware.model", FIXTURES "paper.model"};
    for (size_t i = 0; i < LENGTH(paths); i++) {
        SspnModel *model;
        assert_succeeds(model = sspn_model_load(paths[i], &error));
        Worker alone = {model, 0};
        Worker workers[THREADS];
        pthread_t threads[THREADS];
        for (int t = 0; t < THREADS; t++) {
            workers[t] = alone;
            assert_int_equal(pthread_create(&threads[t], NULL, work, &workers[t]), 0);
        }
        work(&alone);
        for (int t = 0; t < THREADS; t++) {
            pthread_join(threads[t], NULL);
            assert_true(workers[t].sum == alone.sum && alone.sum != 0);
        }
        sspn_model_free(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(calls_and_sql_give_the_same_estimates),
        cmocka_unit_test(misuse_is_refused),
        cmocka_unit_test(threads_share_a_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
