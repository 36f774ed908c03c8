#include "learn/clustering.h"

#include <math.h>

enum { MOST_ROUNDS = 30, BLOCK = 2048 };

/* Keeps a cluster in which a column is constant from becoming infinitely likely. */
#define LEAST_VARIANCE 1e-6
/* Fitting ends when fewer than this share of the rows change sides. */
#define SETTLED_SHARE 1e-3

typedef struct {
    const FeatureSample *sample;
    Separator *separator;
    uint8_t *sides;
    float *totals;
} Fit;

typedef struct {
    double means[FEATURES], variances[FEATURES];
} Gaussian;

VECTORISED static Gaussian fit_gaussian(const ColumnFeatures *features, const uint32_t *counts, double total)
{
    Gaussian gaussian = {{0}, {0}};
    for (int level = 0; level < LEVELS; level++)
        for (int feature = 0; counts[level] && feature < FEATURES; feature++) {
            double value = features->values[level][feature];
            gaussian.means[feature] += counts[level] * value;
            gaussian.variances[feature] += counts[level] * value * value;
        }
    for (int feature = 0; feature < FEATURES; feature++) {
        double mean = gaussian.means[feature] /= total;
        gaussian.variances[feature] = fmax(gaussian.variances[feature] / total - mean * mean, 0) + LEAST_VARIANCE;
    }
    return gaussian;
}

/* Twice the log-likelihood ratio of the second cluster to the first; k-means is the case of unit variances. */
VECTORISED static void score_levels(const ColumnFeatures *features, const Gaussian pair[2], bool equal_variances,
                                    float *scores)
{
    double precisions[2][FEATURES];
    double offset = 0;
    for (int feature = 0; feature < FEATURES; feature++) {
        for (int side = 0; side < 2; side++)
            precisions[side][feature] = equal_variances ? 1 : 1 / pair[side].variances[feature];
        offset += log(precisions[1][feature] / precisions[0][feature]);
    }
    for (int level = 0; level < LEVELS; level++) {
        double score = offset;
        for (int feature = 0; feature < FEATURES; feature++) {
            double first = features->values[level][feature] - pair[0].means[feature];
            double second = features->values[level][feature] - pair[1].means[feature];
            score += first * first * precisions[0][feature] - second * second * precisions[1][feature];
        }
        scores[level] = (float)score;
    }
}

/* Refits both clusters to their rows. False if one has none. */
static bool maximise(const Fit *fit, Clustering method)
{
    const FeatureSample *sample = fit->sample;
    uint32_t sizes[2] = {0, 0};
    for (uint32_t row = 0; row < sample->row_count; row++)
        sizes[1] += fit->sides[row];
    sizes[0] = sample->row_count - sizes[1];
    if (!sizes[0] || !sizes[1])
        return false;
    fit->separator->bias = method == CLUSTERING_EM ? (float)(2 * log((double)sizes[1] / sizes[0])) : 0;
    for (int column = 0; column < sample->column_count; column++) {
        uint32_t counts[2][LEVELS] = {{0}};
        for (uint32_t row = 0; row < sample->row_count; row++)
            counts[fit->sides[row]][sample->levels[column][row]]++;
        const ColumnFeatures *features = sample->columns[column];
        Gaussian pair[2] = {fit_gaussian(features, counts[0], sizes[0]), fit_gaussian(features, counts[1], sizes[1])};
        score_levels(features, pair, method == CLUSTERING_KMEANS, fit->separator->scores[column]);
    }
    return true;
}

/* Gives each row to its better cluster, and returns how many changed sides. */
VECTORISED static uint32_t assign(const Fit *fit)
{
    uint32_t count = fit->sample->row_count;
    float *restrict totals = fit->totals;
    uint8_t *restrict sides = fit->sides;
    for (uint32_t row = 0; row < count; row++)
        totals[row] = fit->separator->bias;
    for (int column = 0; column < fit->sample->column_count; column++) {
        const float *scores = fit->separator->scores[column];
        const uint8_t *levels = fit->sample->levels[column];
        for (uint32_t row = 0; row < count; row++)
            totals[row] += scores[levels[row]];
    }
    uint32_t changes = 0;
    for (uint32_t row = 0; row < count; row++) {
        changes += sides[row] != (totals[row] > 0);
        sides[row] = totals[row] > 0;
    }
    return changes;
}

static void iterate(const Fit *fit, Clustering method)
{
    for (int round = 0; round < MOST_ROUNDS && maximise(fit, method); round++)
        if (assign(fit) <= SETTLED_SHARE * fit->sample->row_count)
            break;
}

static double level_distance(const FeatureSample *sample, uint32_t a, uint32_t b)
{
    double distance = 0;
    for (int column = 0; column < sample->column_count; column++) {
        double difference = sample->levels[column][a] - sample->levels[column][b];
        distance += difference * difference;
    }
    return distance;
}

/* As in k-means++: one centre at random, the other by its squared distance from that one. */
static void seed_sides(const Fit *fit, Random *random)
{
    const FeatureSample *sample = fit->sample;
    uint32_t first = random_below(random, sample->row_count);
    uint32_t second = first;
    double total = 0;
    for (uint32_t row = 0; row < sample->row_count; row++) {
        fit->totals[row] = (float)level_distance(sample, first, row);
        total += fit->totals[row];
        if (random_uniform(random) * total < fit->totals[row])
            second = row;
    }
    for (uint32_t row = 0; row < sample->row_count; row++)
        fit->sides[row] = level_distance(sample, second, row) < fit->totals[row];
}

bool clustering_fit(Arena *arena, const FeatureSample *sample, Clustering method, Random *random, Separator *separator)
{
    *separator = (Separator){.column_count = sample->column_count,
                             .columns = sample->columns,
                             .scores = arena_allocate(arena, (size_t)sample->column_count, sizeof *separator->scores)};
    Fit fit = {sample, separator, RESERVE(arena, uint8_t, sample->row_count), RESERVE(arena, float, sample->row_count)};
    if (!separator->scores || !fit.sides || !fit.totals)
        return false;
    seed_sides(&fit, random);
    iterate(&fit, CLUSTERING_KMEANS);
    if (method == CLUSTERING_EM)
        iterate(&fit, CLUSTERING_EM);
    return true;
}

bool clustering_partition(const Separator *separator, uint32_t *rows, uint32_t row_count, uint32_t *first_count)
{
    Arena scratch = {0};
    uint32_t *second = RESERVE(&scratch, uint32_t, row_count);
    if (!second)
        return false;
    uint32_t sizes[2] = {0, 0};
    for (uint32_t start = 0; start < row_count; start += BLOCK) {
        uint32_t length = MIN(BLOCK, row_count - start);
        float totals[BLOCK];
        for (uint32_t i = 0; i < length; i++)
            totals[i] = separator->bias;
        for (int column = 0; column < separator->column_count; column++)
            for (uint32_t i = 0; i < length; i++)
                totals[i] += separator->scores[column][separator->columns[column]->levels[rows[start + i]]];
        for (uint32_t i = 0; i < length; i++) {
            rows[sizes[0]] = second[sizes[1]] = rows[start + i];
            sizes[0] += !(totals[i] > 0);
            sizes[1] += totals[i] > 0;
        }
    }
    memcpy(rows + sizes[0], second, sizes[1] * sizeof *rows);
    arena_free(&scratch);
    *first_count = sizes[0];
    return true;
}
