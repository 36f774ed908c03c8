/* Counts the distinct tuples in each leaf: the raw material of histograms and key leaves alike. */
#ifndef SSPN_LEARN_TALLY_H
#define SSPN_LEARN_TALLY_H

#include "learn/structure.h"

typedef struct {
    uint32_t entry_count;
    uint32_t *starts;  /* of each leaf's entries, and the end */
    uint32_t **values; /* [column][entry]; a leaf's tuples are in order */
    uint32_t *counts;
} LeafTally;

/* A column as the tally sees it: row r has the value `map[codes[r]]`, or `codes[r]` if `map` is NULL. */
typedef struct {
    const uint32_t *codes, *map;
} TallyColumn;

bool tally_leaves(Arena *arena, ClusterList leaves, const TallyColumn *columns, int width, LeafTally *tally,
                  Error *error);

#endif
