/* The paper's filter leaf: Count-Min sketches of the dyadic intervals of a column's codes. A range is a few such
 * intervals. A level with no more intervals than a sketch has counters is kept exactly instead. */
#ifndef SSPN_SPN_COUNT_MIN_H
#define SSPN_SPN_COUNT_MIN_H

#include "query/spans.h"

typedef struct {
    uint32_t null_count;
    uint32_t least, most; /* codes; 0 if there are only NULLs */
    uint32_t width_bits;
    uint32_t *counters;
} CountMin;

/* Sketches the codes of `rows`. */
bool count_min_build(Arena *arena, const uint32_t *codes, const uint32_t *rows, uint32_t row_count, CountMin *sketch);
/* Never fewer than the rows in the spans, which cover whole slots. */
double count_min_count(const CountMin *sketch, Spans spans);

void count_min_encode(Bytes *out, const CountMin *sketch);
void count_min_decode(Decoder *in, CountMin *sketch);

#endif
