#include "learn/features.h"

#include <math.h>

/* The spread of the sines' frequencies, in radians over the whole range of ranks. */
#define FREQUENCY_SPREAD 0.3

static bool assign_levels(Arena *scratch, const ColumnData *column, uint32_t row_count, uint8_t *levels)
{
    size_t codes = (size_t)column->dictionary.count + 1;
    uint32_t *counts = NEW(scratch, uint32_t, codes);
    uint8_t *level_of_code = RESERVE(scratch, uint8_t, codes);
    if (!counts || !level_of_code)
        return false;
    for (uint32_t row = 0; row < row_count; row++)
        counts[column->codes[row]]++;
    double scale = LEVELS / (row_count + 1.0);
    uint32_t below = 0;
    for (size_t code = 0; code < codes; below += counts[code++])
        level_of_code[code] = (uint8_t)((below + 0.5 * counts[code]) * scale);
    for (uint32_t row = 0; row < row_count; row++)
        levels[row] = level_of_code[column->codes[row]];
    return true;
}

bool features_build(Arena *arena, const ColumnData *column, uint32_t row_count, Random random, ColumnFeatures *features)
{
    for (int feature = 0; feature < FEATURES; feature++) {
        double frequency = FREQUENCY_SPREAD * random_normal(&random);
        double phase = 2 * M_PI * random_uniform(&random);
        for (int level = 0; level < LEVELS; level++)
            features->values[level][feature] = sin(frequency * level / LEVELS + phase);
    }
    Arena scratch = {0};
    features->levels = RESERVE(arena, uint8_t, row_count);
    bool ok = features->levels && assign_levels(&scratch, column, row_count, features->levels);
    arena_free(&scratch);
    return ok;
}

bool features_sample(Arena *arena, const uint32_t *rows, uint32_t row_count, uint32_t most, Random *random,
                     FeatureSample *sample)
{
    uint32_t count = sample->row_count = MIN(row_count, most);
    uint32_t *chosen = RESERVE(arena, uint32_t, count);
    sample->levels = NEW(arena, uint8_t *, sample->column_count);
    if (!chosen || !sample->levels)
        return false;
    for (uint64_t i = 0; i < count; i++) {
        uint32_t start = (uint32_t)(i * row_count / count);
        chosen[i] = rows[start + random_below(random, (uint32_t)((i + 1) * row_count / count) - start)];
    }
    for (int column = 0; column < sample->column_count; column++) {
        uint8_t *levels = sample->levels[column] = RESERVE(arena, uint8_t, count);
        if (!levels)
            return false;
        for (uint32_t i = 0; i < count; i++)
            levels[i] = sample->columns[column]->levels[chosen[i]];
    }
    return true;
}
