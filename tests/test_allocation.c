/* Fails one allocation after another. The linker sends sspn's own calls of the allocator here. */
#include "support.h"

#include <errno.h>
#include <omp.h>
#include <stdlib.h>

#include "estimate/count.h"
#include "learn/rdc.h"
#include "learn/train.h"
#include "sql/ddl.h"
#include "sql/workload.h"
#include "table/csv_table.h"

#define FIXTURES "tests/fixtures/v1/"

enum { MOST_TRIALS = 250 };

static long calls, failing_call = NONE;

static bool fails(void)
{
    return calls++ == failing_call;
}

// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
int __real_posix_memalign(void **memory, size_t alignment, size_t size);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size)
{
    return fails() ? NULL : __real_realloc(memory, size);
}

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size)
{
    return fails() ? ENOMEM : __real_posix_memalign(memory, alignment, size);
}
// NOLINTEND(bugprone-reserved-identifier)

typedef bool Scenario(int variant, double *result, Error *error);

/* Each run must say that memory ran out, or else give the usual result. */
static void fail_in_turn(Scenario *scenario, int variant)
{
    double expected;
    calls = 0;
    assert_succeeds(scenario(variant, &expected, &error));
    long total = calls;
    int failures = 0;
    for (failing_call = 0; failing_call < total; failing_call += total / MOST_TRIALS + 1) {
        Error error = {"no message"};
        double result = 0;
        calls = 0;
        bool ok = scenario(variant, &result, &error);
        if (ok ? result != expected : !strstr(error.message, "out of memory"))
            fail_msg("allocation %ld: %s", failing_call, error.message);
        failures += !ok;
    }
    failing_call = NONE;
    assert_true(failures > 3);
}

static const char SQL[] =
    "SELECT * FROM customers c JOIN orders a ON a.customer = c.id JOIN orders b USING (product), customers d"
    " WHERE d.id = c.id AND (c.city LIKE '%o' OR c.balance > 3) AND b.customer IN (1, 5) AND a.placed > '2020-02-02'";

static bool estimate(int variant, double *result, Error *error)
{
    static const char *const METHODS[] = {"binned", "upper-bound", "fagms-median", "bound-sketch"};
    SspnModel *model = sspn_model_load(variant < 2 ? FIXTURES "join-aware.model" : FIXTURES "paper.model", error);
    SspnQuery *query = model ? sspn_query_parse(model, SQL, error) : NULL;
    SspnEstimator *estimator = query ? sspn_estimator_create(model, METHODS[variant], error) : NULL;
    size_t count;
    const SspnEstimate *all = estimator ? sspn_estimate_all(estimator, query, &count, error) : NULL;
    *result = all ? all[count - 1].rows : 0;
    sspn_estimator_free(estimator);
    sspn_query_free(query);
    sspn_model_free(model);
    return all;
}

static bool train(int variant, double *result, Error *error)
{
    TrainSettings settings = {(Learner)variant, (Synopsis)variant,
                              variant ? SELECTIVITY_HISTOGRAM : SELECTIVITY_COUNT_MIN, SKETCH_SHAPE_DEFAULT,
                              .cluster_threshold = 0.4};
    Store store;
    Output output = {0};
    ContainerWriter writer = {0};
    TrainSummary summary;
    bool ok = store_load(&store, FIXTURES "shop.tables", error) && output_open(&output, "/dev/null", error) &&
              container_begin(&writer, &output, CONTAINER_MODEL, error) &&
              train_model(&store, &settings, &writer, &summary, NULL, error) && container_finish(&writer, error);
    *result = (double)writer.checksum;
    container_writer_free(&writer);
    output_close(&output);
    store_free(&store);
    return ok;
}

static bool count(int variant, double *result, Error *error)
{
    Store store;
    Workload workload = {0};
    Counter counter = {0};
    uint64_t rows = 0;
    const char *cycle = "SELECT * FROM orders a, orders b, products p WHERE a.customer = b.customer AND a.product = "
                        "p.id AND b.quantity = p.id";
    bool ok = store_load(&store, FIXTURES "shop.tables", error) &&
              workload_read_text(&workload, variant ? cycle : SQL, "test", error) &&
              workload_parse(&workload, &store.catalog, error) &&
              (!workload.entries[0].refusal || error_set(error, "%s", workload.entries[0].refusal)) &&
              counter_initialise(&counter, &store, error) &&
              counter_count(&counter, &workload.entries[0].query, &rows, error);
    *result = (double)rows;
    counter_free(&counter);
    workload_free(&workload);
    store_free(&store);
    return ok;
}

static bool ingest(int variant, double *result, Error *error)
{
    Schema schema = {0};
    LoadedTable loaded = {0};
    bool ok = variant ? schema_add_table(&schema, "t", error) != NULL
                      : ddl_read_text(&schema,
                                      "CREATE TABLE t (id int REFERENCES u, price real, city text, placed timestamp)",
                                      "test", error);
    if (ok)
        loaded.table = schema.tables[0].table;
    ok = ok &&
         csv_read_file("tests/fuzz/seeds/csv/plain.csv", &(CsvDialect){0}, &schema.tables[0], &loaded, NULL, error);
    *result = loaded.table.row_count;
    arena_free(&loaded.arena);
    schema_free(&schema);
    return ok;
}

static void estimating_survives(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++)
        fail_in_turn(estimate, variant);
}

static void the_other_stages_survive(void **state)
{
    (void)state;
    for (int variant = 0; variant < 2; variant++) {
        fail_in_turn(ingest, variant);
        fail_in_turn(train, variant);
        fail_in_turn(count, variant);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(estimating_survives),
        cmocka_unit_test(the_other_stages_survive),
    };
    rdc_prepare();
    omp_set_num_threads(1);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
