/* The binned synopsis: keys are mapped to learned bins instead of hashed, and each key leaf holds sparse counts per
 * bin, or per tuple of bins. Like a hashed sketch it is linear. Bin 0 is NULL. */
#ifndef SSPN_SKETCH_BIN_COUNTS_H
#define SSPN_SKETCH_BIN_COUNTS_H

#include "base/codec.h"

enum { MAX_BINS = UINT16_MAX };

typedef struct {
    uint32_t leaf_count, entry_count;
    uint32_t *starts; /* of each leaf's entries, and the end */
    uint16_t *counts; /* a count beyond 16 bits takes several entries */
    int width;
    uint16_t **bins; /* [key][entry] */
} BinCounts;

void bin_counts_encode(Bytes *out, const BinCounts *counts);
/* `leaf_count` and `width` are already set; `bin_limits` has each key's number of bins. */
void bin_counts_decode(Decoder *in, const uint32_t *bin_limits, BinCounts *counts);

/* Sets `rows` to the weighted sum of the leaves' counts of one key, whose plain sum is `totals`. */
void bin_counts_blend(const BinCounts *counts, const float *totals, uint32_t bin_count, const float *weights,
                      float *rows);

/* What each bin of one of the keys multiplies a row by. */
typedef struct {
    int key;
    const float *factors;
} BinFactors;

/* Adds to `rows`, per bin of `key`, each entry's count times its leaf's weight and its other bins' factors. */
void bin_counts_pass(const BinCounts *counts, const float *weights, const BinFactors *inflows, int inflow_count,
                     int key, float *rows);
/* Multiplies each leaf's weight by the mean factor of its rows, from the counts of one key. */
void bin_counts_average(const BinCounts *counts, const float *factors, float *weights);

#endif
