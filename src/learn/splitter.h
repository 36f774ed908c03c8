/* Cuts weighted points into groups, best first: always the cut, along one axis, that most lowers the weighted
 * variance over all axes. A heavy point soon ends up alone, and light ones with their like. Both a table's cells and
 * a domain's bins are made this way. */
#ifndef SSPN_LEARN_SPLITTER_H
#define SSPN_LEARN_SPLITTER_H

#include "base/arena.h"

enum { MOST_AXES = 63, COORDINATE_RANGE = UINT16_MAX };

typedef struct {
    uint32_t count;
    const float *weights; /* positive */
    int axis_count;
    float lengths[MOST_AXES]; /* of each axis's whole range, in the space where variance is measured */
    /* Sets one coordinate per axis. Any number of threads may call it at once. */
    void (*locate)(const void *context, uint32_t point, uint16_t *coordinates);
    const void *context;
} Points;

/* Fills `group_of` for each point and counts the groups, of which there are at least one and at most `most_groups`.
 * Cuts are chosen on a sample that has all the heavy points. */
bool splitter_split(const Points *points, uint32_t most_groups, uint64_t seed, uint32_t *group_of,
                    uint32_t *group_count, Error *error);

/* The coordinate of a value from 0 to 1. */
static inline uint16_t coordinate_of(double share)
{
    return (uint16_t)(MIN(MAX(share, 0), 1) * COORDINATE_RANGE);
}

#endif
