#include "support.h"

#include <math.h>

#include "learn/clustering.h"
#include "learn/leaves.h"
#include "learn/rdc.h"

enum { ROWS = 5000 };

/* Two columns and all that learning derives from them. */
typedef struct {
    Arena arena;
    uint32_t rows[ROWS];
    ColumnData data[2];
    ColumnFeatures features[2];
    const ColumnFeatures *columns[2];
    FeatureSample sample;
} Pair;

typedef double Dependence(double x, double noise);

static Pair *make_pair(Dependence *dependence)
{
    static Pair pair;
    static int64_t numbers[2][ROWS];
    Random random = {11};
    arena_free(&pair.arena);
    for (uint32_t row = 0; row < ROWS; row++) {
        double x = 2 * random_uniform(&random) - 1;
        numbers[0][row] = value_from_real(x);
        numbers[1][row] = value_from_real(dependence(x, random_normal(&random)));
        pair.rows[row] = row;
    }
    for (int i = 0; i < 2; i++) {
        assert_succeeds(
            column_build(&pair.arena, VALUE_REAL, &(ColumnChunk){.count = ROWS, .numbers = numbers[i]}, 1,
                         &pair.data[i]) &&
            features_build(&pair.arena, &pair.data[i], ROWS, random_stream(1, (uint64_t)i), &pair.features[i]));
        pair.columns[i] = &pair.features[i];
    }
    pair.sample = (FeatureSample){.column_count = 2, .columns = pair.columns};
    assert_succeeds(features_sample(&pair.arena, pair.rows, ROWS, ROWS, &random, &pair.sample));
    return &pair;
}

static double independent(double x, double noise)
{
    (void)x;
    return noise;
}

static double parabola(double x, double noise)
{
    return x * x + 0.02 * noise;
}

static double constant(double x, double noise)
{
    return 0 * (x + noise);
}

static double step(double x, double noise)
{
    return (x > 0) + 0 * noise;
}

static double measure(Dependence *dependence)
{
    static Whitened whitened[2];
    const Pair *pair = make_pair(dependence);
    double coefficient;
    assert_succeeds(rdc_whiten(&pair->sample, 0, &whitened[0], &error) &&
                    rdc_whiten(&pair->sample, 1, &whitened[1], &error) &&
                    rdc_measure(&whitened[0], &whitened[1], &coefficient, &error));
    return coefficient;
}

static void rdc_sees_dependence_that_correlation_misses(void **state)
{
    (void)state;
    assert_true(measure(independent) < 0.08);
    assert_true(measure(parabola) > 0.9);
    assert_true(measure(constant) == 0);
}

static void both_clusterings_find_two_groups(void **state)
{
    (void)state;
    for (Clustering method = CLUSTERING_EM; method <= CLUSTERING_KMEANS; method++) {
        Pair *pair = make_pair(step);
        Random random = {12};
        Separator separator;
        uint32_t first_count;
        assert_succeeds(clustering_fit(&pair->arena, &pair->sample, method, &random, &separator) &&
                        clustering_partition(&separator, pair->rows, ROWS, &first_count));
        for (uint32_t i = 0; i < ROWS; i++)
            assert_int_equal(pair->data[1].codes[pair->rows[i]] == pair->data[1].codes[pair->rows[0]], i < first_count);
    }
}

static void filter_leaves_count_ranges(void **state)
{
    (void)state;
    Pair *pair = make_pair(independent);
    const ColumnData *data = &pair->data[0];
    const Cluster halves[] = {{.row_count = ROWS / 2, .rows = pair->rows},
                              {.row_count = ROWS / 2, .rows = pair->rows + ROWS / 2}};
    ClusterList leaves = {2, (const Cluster *[]){&halves[0], &halves[1]}};
    ColumnLeaves column;
    Random random = {13};
    assert_succeeds(
        leaves_fill_count_min(&pair->arena, data, leaves, &column, &error) &&
        leaves_fill_histogram(&pair->arena, data, NULL, leaves, &column.dictionary, &column.histogram, &error) &&
        histogram_index(&pair->arena, &column.histogram));
    for (int round = 0; round < 500; round++) {
        uint32_t low = random_below(&random, ROWS);
        Span span = {low, round % 5 ? low + 1 + random_below(&random, ROWS + 1 - low) : ROWS + 1};
        uint32_t truth = 0;
        uint32_t counts[2];
        for (uint32_t row = 0; row < ROWS / 2; row++)
            truth += data->codes[row] >= span.low && data->codes[row] < span.high;
        histogram_count(&column.histogram, (Spans){1, &span}, counts, NULL);
        assert_int_equal(counts[0], truth);
        assert_in_range(count_min_count(&column.count_mins[0], (Spans){1, &span}), truth, truth + ROWS / 200);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rdc_sees_dependence_that_correlation_misses),
        cmocka_unit_test(both_clusterings_find_two_groups),
        cmocka_unit_test(filter_leaves_count_ranges),
    };
    rdc_prepare();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
