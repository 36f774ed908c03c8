/* Learns a domain's map from keys to bins. Keys are alike if joins multiply them alike. */
#ifndef SSPN_LEARN_BINS_H
#define SSPN_LEARN_BINS_H

#include "learn/importance.h"
#include "spn/bin_leaves.h"

typedef struct {
    uint32_t most_bins;
    uint32_t values; /* how finely filters on keys are resolved; a domain of up to twice as many keys keeps all */
    uint64_t seed;
} BinLimits;

/* Fills `binned` in `arena`, and `bin_of_id`, which has an entry for each id and for 0. */
bool bins_learn(Arena *arena, const Importance *importance, int domain, BinLimits limits, BinnedDomain *binned,
                uint32_t *bin_of_id, Error *error);

#endif
