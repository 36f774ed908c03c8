/* From how often each key tuple occurs to a sketch's counters. */
#ifndef SSPN_SKETCH_COUNTERS_H
#define SSPN_SKETCH_COUNTERS_H

#include "sketch/key_tuples.h"

/* Fills the zeroed `counters` with the request's kind of sketch. `frequencies` has one entry per tuple.
 * Counts and degrees are rounded upwards. */
bool counters_fill(Arena *scratch, const KeyHashes *hashes, const double *frequencies, float *counters, Error *error);

/* Some tuples and how often each occurs. */
typedef struct {
    uint32_t count;
    uint32_t *tuples;
    double *frequencies;
} TupleCounts;

/* Adds tuples to a linear sketch, with their signs from key_hashes_signs. */
void counters_add(const KeyHashes *hashes, const uint32_t *signs, TupleCounts counts, float *counters);

/* The nonzero counters of a sketch; `places` index an array of sketch_size. */
typedef struct {
    size_t count;
    uint32_t *places;
    float *values;
} SparseSketch;

/* Builds degree sketches one after another, in time that depends on the tuples and not on the width. */
typedef struct {
    const KeyHashes *hashes;
    double *sums, *maxima; /* per bin; zero between uses */
} DegreeBuilder;

bool degrees_begin(Arena *scratch, const KeyHashes *hashes, DegreeBuilder *builder);
/* A counter is the most rows that any one key of the degree port has in that bin. `counts` may be reordered. */
bool degrees_build(Arena *arena, const DegreeBuilder *builder, TupleCounts counts, SparseSketch *sketch);

#endif
