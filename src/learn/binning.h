/* Fills a table's key leaves with counts per learned bin. */
#ifndef SSPN_LEARN_BINNING_H
#define SSPN_LEARN_BINNING_H

#include "learn/importance.h"
#include "learn/structure.h"
#include "spn/bin_leaves.h"

typedef struct {
    const Importance *importance;
    const BinnedDomain *domains;
    uint32_t *const *bin_of_id; /* per domain */
    uint64_t most_tuple_values; /* tuples times keys; a table that would have more keeps none */
} Binning;

bool binning_fill_leaves(Arena *arena, const Binning *binning, int table, ClusterList clusters, BinLeaves *leaves,
                         Error *error);

#endif
