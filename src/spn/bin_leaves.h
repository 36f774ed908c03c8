/* The key leaves of a model with learned bins, and the bins themselves. */
#ifndef SSPN_SPN_BIN_LEAVES_H
#define SSPN_SPN_BIN_LEAVES_H

#include "sketch/bin_counts.h"
#include "spn/network.h"

/* The bins of one key domain. To filters on keys it is a table with a row per key and a leaf per bin. */
typedef struct {
    uint32_t bin_count;          /* bin 0 included */
    uint32_t *sizes;             /* keys per bin; bin 0 has one, NULL */
    float *float_sizes, *shares; /* the same, and their reciprocals; not stored */
    int width;
    Dictionary dictionaries[MAX_KEY_WIDTH];
    Histogram histograms[MAX_KEY_WIDTH];
} BinnedDomain;

typedef struct {
    BinCounts counts;
    uint32_t *rows;        /* per bin, over all leaves */
    float *totals;         /* the same as floats; not stored */
    uint32_t *max_degrees; /* per bin, the most rows of any one key */
} BinnedKey;

typedef struct {
    BinnedKey *keys;
    /* All keys together. Without these, which is when there is one key or they would be too large, keys are taken to
     * be independent within a leaf. */
    bool has_tuples;
    BinCounts tuples;
} BinLeaves;

void binned_domain_encode(Bytes *out, const BinnedDomain *domain);
/* `key`, of `table`, is any key of the domain. */
void binned_domain_decode(Decoder *in, const Table *table, const Key *key, BinnedDomain *domain);
void bin_leaves_encode(Bytes *out, const Table *table, const BinnedDomain *domains, const BinLeaves *leaves);
void bin_leaves_decode(Decoder *in, const Table *table, const Network *network, const BinnedDomain *domains,
                       BinLeaves *leaves);

#endif
