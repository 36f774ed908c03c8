/* All leaves of one column as one histogram: how many rows each leaf has in each slot. Entries are sorted by slot, so
 * one search serves every leaf, and running totals at regular steps make a range cost the same however wide it is. */
#ifndef SSPN_SPN_HISTOGRAM_H
#define SSPN_SPN_HISTOGRAM_H

#include "query/spans.h"

enum { MAX_LEAVES = UINT16_MAX };

typedef struct {
    uint32_t leaf_count, slot_count, entry_count;
    uint32_t *slot_starts;
    uint16_t *leaves, *counts; /* per entry; a count beyond 16 bits takes several entries */
    uint32_t step;
    uint32_t *totals; /* [entry / step][leaf]: the leaf's rows in all earlier steps; not stored */
} Histogram;

/* Computes `totals`. */
bool histogram_index(Arena *arena, Histogram *histogram);
void histogram_encode(Bytes *out, const Histogram *histogram);
/* `leaf_count` and `slot_count` are already set. */
void histogram_decode(Decoder *in, Histogram *histogram);

/* Sets, per leaf, its rows in the slots that the spans cover whole, and adds its rows in the covered parts of other
 * slots to `partial`, which may be NULL if there are none. */
void histogram_count(const Histogram *histogram, Spans spans, uint32_t *whole, float *partial);
/* The share of each leaf's `rows` that the spans cover, or NULL when out of memory. A leaf that passes whole gets
 * exactly 1, which lets callers skip it. */
float *histogram_shares(Arena *arena, const Histogram *histogram, Spans spans, const uint32_t *rows);

#endif
