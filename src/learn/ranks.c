#include "learn/ranks.h"

#include "learn/splitter.h"

/* A value is kept for its own sake if it has this many times the mean mass of the values in its gap, and at least the
 * given share of a gap's mass. */
#define OUTLIER_FACTOR 8
#define OUTLIER_SHARE 0.05

uint16_t *ranks_coordinates(Arena *arena, const float *masses, uint32_t value_count)
{
    uint16_t *coordinates = RESERVE(arena, uint16_t, (size_t)value_count + 1);
    double below = 0;
    for (size_t code = 0; coordinates && code <= value_count; below += masses[code++])
        coordinates[code] = coordinate_of(below + 0.5 * masses[code]);
    return coordinates;
}

bool *ranks_choose_values(Arena *arena, const float *masses, uint32_t value_count, uint32_t resolution)
{
    bool *keep = NEW(arena, bool, (size_t)value_count + 1);
    double most = 1.0 / resolution;
    double gap = 0;
    for (uint32_t code = 1, first = 1; keep && code <= value_count; code++) {
        gap += masses[code];
        if (gap < most && code > 1 && code < value_count && value_count > 2 * resolution)
            continue;
        double outlier = MAX(OUTLIER_FACTOR * gap / (code - first + 1), OUTLIER_SHARE * most);
        for (; first <= code; first++)
            keep[first] = first == code || masses[first] > outlier;
        gap = 0;
    }
    return keep;
}
