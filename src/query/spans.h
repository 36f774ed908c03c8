/* The part of a column that passes a filter, as stretches of its dictionary's slots.
 * Slot s covers [s, s + 1). Only a gap of an abridged dictionary can be covered in part, which means that share of
 * its rows. */
#ifndef SSPN_QUERY_SPANS_H
#define SSPN_QUERY_SPANS_H

#include "query/filter.h"
#include "table/dictionary.h"

typedef struct {
    double low, high;
} Span;

/* In ascending order; none is empty or touches the next. */
typedef struct {
    uint32_t count;
    const Span *items;
} Spans;

typedef enum {
    GAPS_ESTIMATED, /* a gap passes with its likely share */
    GAPS_INCLUDED   /* a gap passes whole if any of it might */
} GapRule;

/* Where spans are made. Running out of memory sets `failed` and gives empty spans, so a caller checks once. */
typedef struct {
    Arena *arena;
    GapRule gaps;
    bool failed;
    bool sampled_pattern; /* a LIKE was judged by the values that the dictionary kept */
} SpanContext;

/* Combines, by the junction's own AND or OR, those of its children that test `column` alone. */
Spans spans_of_column(SpanContext *context, const Filter *junction, int column, const Dictionary *dictionary);

Spans spans_range(SpanContext *context, double low, double high);
Spans spans_intersect(SpanContext *context, Spans a, Spans b);
/* What is left of the `slot_count` slots, NULL's included. */
Spans spans_complement(SpanContext *context, Spans spans, uint32_t slot_count);

bool spans_overlap(Spans a, Spans b);
bool spans_contain(Spans outer, Spans inner);

static inline bool spans_include_null(Spans spans)
{
    return spans.count && spans.items[0].low == 0;
}

static inline bool spans_cover(Spans spans, uint32_t slot_count)
{
    return spans_include_null(spans) && spans.items[0].high >= slot_count;
}

#endif
