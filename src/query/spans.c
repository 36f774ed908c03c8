#include "query/spans.h"

#include <math.h>
#include <stdlib.h>

#include "query/pattern.h"

/* Spans in the making; they may overlap until they are finished. */
typedef struct {
    SpanContext *context;
    uint32_t count;
    Span *items;
} SpanList;

static void add_span(SpanList *list, double low, double high)
{
    Span *last = list->count ? &list->items[list->count - 1] : NULL;
    if (!(low < high))
        return;
    if (last && last->low <= low && low <= last->high) {
        last->high = MAX(last->high, high);
        return;
    }
    Span *items = arena_extend(list->context->arena, list->items, list->count, sizeof *items);
    list->context->failed |= !items;
    if (!items)
        return;
    list->items = items;
    items[list->count++] = (Span){low, high};
}

static int compare_spans(const void *a, const void *b)
{
    double difference = ((const Span *)a)->low - ((const Span *)b)->low;
    return (difference > 0) - (difference < 0);
}

static Spans finish_unordered(SpanList *list)
{
    if (list->count > 1)
        qsort(list->items, list->count, sizeof(Span), compare_spans);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < list->count; i++)
        if (kept && list->items[i].low <= list->items[kept - 1].high)
            list->items[kept - 1].high = MAX(list->items[kept - 1].high, list->items[i].high);
        else
            list->items[kept++] = list->items[i];
    return (Spans){kept, list->items};
}

Spans spans_range(SpanContext *context, double low, double high)
{
    SpanList list = {.context = context};
    add_span(&list, low, high);
    return (Spans){list.count, list.items};
}

Spans spans_intersect(SpanContext *context, Spans a, Spans b)
{
    SpanList list = {.context = context};
    for (uint32_t i = 0, j = 0; i < a.count && j < b.count;) {
        add_span(&list, MAX(a.items[i].low, b.items[j].low), MIN(a.items[i].high, b.items[j].high));
        if (a.items[i].high < b.items[j].high)
            i++;
        else
            j++;
    }
    return (Spans){list.count, list.items};
}

/* The first span that ends after `place`, or NULL. */
static const Span *first_beyond(Spans spans, double place)
{
    uint32_t low = 0;
    for (uint32_t high = spans.count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (spans.items[middle].high > place)
            high = middle;
        else
            low = middle + 1;
    }
    return low < spans.count ? &spans.items[low] : NULL;
}

bool spans_overlap(Spans a, Spans b)
{
    if (a.count > b.count)
        return spans_overlap(b, a);
    for (uint32_t i = 0; i < a.count; i++) {
        const Span *next = first_beyond(b, a.items[i].low);
        if (next && next->low < a.items[i].high)
            return true;
    }
    return false;
}

bool spans_contain(Spans outer, Spans inner)
{
    for (uint32_t i = 0; i < inner.count; i++) {
        const Span *around = first_beyond(outer, inner.items[i].low);
        if (!around || around->low > inner.items[i].low || around->high < inner.items[i].high)
            return false;
    }
    return true;
}

static void add_complement(SpanList *list, Spans spans, uint32_t slot_count)
{
    double low = 0;
    for (uint32_t i = 0; i < spans.count; i++) {
        add_span(list, low, spans.items[i].low);
        low = spans.items[i].high;
    }
    add_span(list, low, slot_count);
}

Spans spans_complement(SpanContext *context, Spans spans, uint32_t slot_count)
{
    SpanList list = {.context = context};
    add_complement(&list, spans, slot_count);
    return (Spans){list.count, list.items};
}

/* Reads the next bytes of a text as the digits of a fraction. */
static double text_as_fraction(const char *text)
{
    double fraction = 0;
    double unit = 1;
    for (int i = 0; i < 6 && text[i]; i++) {
        unit /= 256;
        fraction += unit * (unsigned char)text[i];
    }
    return fraction;
}

/* How far `value` lies from `below` towards `above`, from 0 to 1. */
static double interpolate(ValueType type, Value below, Value value, Value above)
{
    double share;
    if (below.text && above.text) {
        size_t common = 0;
        while (below.text[common] == above.text[common])
            common++;
        double start = text_as_fraction(below.text + common);
        share = (text_as_fraction(value.text + common) - start) / (text_as_fraction(above.text + common) - start);
    } else if (type == VALUE_REAL) {
        double start = value_to_real(below.number);
        share = (value_to_real(value.number) - start) / (value_to_real(above.number) - start);
    } else {
        share = (double)((uint64_t)value.number - (uint64_t)below.number - 1) /
                (double)((uint64_t)above.number - (uint64_t)below.number - 2);
    }
    return share >= 0 && share <= 1 ? share : 0.5;
}

/* Where the rows equal to `value` lie. In a gap it is taken to be one of the values left out. */
static Span locate(const Dictionary *dictionary, Value value)
{
    bool found;
    uint32_t index = dictionary_search(dictionary, value, &found);
    double slot = index < dictionary->count ? dictionary_slot(dictionary, index) : dictionary_slot_count(dictionary);
    if (found || !dictionary->gap_sizes || index == 0 || index == dictionary->count ||
        !dictionary->gap_sizes[index - 1])
        return (Span){slot, slot + found};
    double width = 1.0 / dictionary->gap_sizes[index - 1];
    double share = interpolate(dictionary->type, dictionary_value(dictionary, index - 1), value,
                               dictionary_value(dictionary, index));
    double low = slot - 1 + share * (1 - width);
    return (Span){low, MIN(low + width, slot)};
}

/* Adds the values inside or outside the stretch from `from` to `to`; either end is the place of a value. */
static void add_stretch(SpanList *list, const Dictionary *dictionary, Span from, Span to, bool inside)
{
    bool whole_gaps = list->context->gaps == GAPS_INCLUDED;
    bool from_in_gap = whole_gaps && dictionary->gap_sizes && from.low < from.high && (uint32_t)from.low % 2 == 0;
    bool to_in_gap = whole_gaps && dictionary->gap_sizes && to.low < to.high && (uint32_t)to.low % 2 == 0;
    if (inside) {
        add_span(list, from_in_gap ? floor(from.low) : from.low, to_in_gap ? floor(to.low) + 1 : to.high);
        return;
    }
    if (from.low > 1)
        add_span(list, 1, from_in_gap ? floor(from.low) + 1 : from.low);
    if (to.high <= dictionary_slot_count(dictionary))
        add_span(list, to_in_gap ? floor(to.low) : to.high, dictionary_slot_count(dictionary));
}

static void add_comparison(SpanList *list, const Dictionary *dictionary, FilterKind kind, Value value)
{
    Span place = locate(dictionary, value);
    double end = dictionary_slot_count(dictionary);
    bool from_start = kind == FILTER_LESS_EQUAL || kind == FILTER_GREATER;
    bool to_end = kind == FILTER_GREATER_EQUAL || kind == FILTER_LESS;
    bool inside = kind == FILTER_EQUAL || kind == FILTER_LESS_EQUAL || kind == FILTER_GREATER_EQUAL;
    add_stretch(list, dictionary, from_start ? (Span){1, 1} : place, to_end ? (Span){end, end} : place, inside);
}

/* Tests the kept values from `first` up to `end`. They serve as a sample for the gaps around them. */
static void add_matches(SpanList *list, const Dictionary *dictionary, const Pattern *pattern, uint32_t first,
                        uint32_t end, bool wanted)
{
    uint32_t matches = 0;
    for (uint32_t i = first; i < end; i++) {
        bool match = pattern_matches(pattern, dictionary->texts[i]);
        matches += match;
        if (match == wanted)
            add_span(list, dictionary_slot(dictionary, i), dictionary_slot(dictionary, i) + 1);
    }
    if (!dictionary->gap_sizes)
        return;
    double share = (matches + 0.3) / (end - first + 0.6);
    bool whole_gaps = list->context->gaps == GAPS_INCLUDED;
    list->context->sampled_pattern = true;
    for (uint32_t i = MAX(first, 1); i <= end && i < dictionary->count; i++) {
        double gap = dictionary_slot(dictionary, i) - 1;
        add_span(list, whole_gaps || wanted ? gap : gap + share, whole_gaps || !wanted ? gap + 1 : gap + share);
    }
}

static void add_pattern(SpanList *list, const Dictionary *dictionary, Pattern *pattern, bool wanted)
{
    Value prefix = {.text = pattern->prefix};
    bool found;
    Span from = locate(dictionary, prefix);
    uint32_t first = dictionary_search(dictionary, prefix, &found);
    if (!pattern->is_exact)
        pattern->prefix[strlen(pattern->prefix)] = '\xff'; /* above every byte of UTF-8 */
    Span to = locate(dictionary, prefix);
    bool is_range = pattern->is_exact || pattern->is_prefix;
    if (is_range || !wanted)
        add_stretch(list, dictionary, from, to, wanted);
    if (!is_range)
        add_matches(list, dictionary, pattern, first, dictionary_search(dictionary, prefix, &found), wanted);
}

static void add_test(SpanList *list, const Dictionary *dictionary, const Filter *test)
{
    Pattern pattern;
    if (test->kind == FILTER_IS_NULL) {
        add_span(list, 0, 1);
    } else if (test->kind == FILTER_IS_NOT_NULL) {
        add_span(list, 1, dictionary_slot_count(dictionary));
    } else if (test->kind >= FILTER_LIKE) {
        if (!pattern_compile(list->context->arena, test->value.text, test->kind >= FILTER_ILIKE, &pattern)) {
            list->context->failed = true;
            return;
        }
        add_pattern(list, dictionary, &pattern, test->kind == FILTER_LIKE || test->kind == FILTER_ILIKE);
        pattern_free(&pattern);
    } else if (test->kind >= FILTER_EQUAL) {
        add_comparison(list, dictionary, test->kind, test->value);
    }
}

static Spans spans_of_filter(SpanContext *context, const Filter *filter, int column, const Dictionary *dictionary)
{
    if (filter_is_junction(filter))
        return spans_of_column(context, filter, column, dictionary);
    SpanList list = {.context = context};
    add_test(&list, dictionary, filter);
    return finish_unordered(&list);
}

/* An AND is the complement of the union of complements, so that a long NOT IN costs one sort. */
Spans spans_of_column(SpanContext *context, const Filter *junction, int column, const Dictionary *dictionary)
{
    uint32_t slot_count = dictionary_slot_count(dictionary);
    SpanList list = {.context = context};
    for (const Filter *child = junction->children; child; child = child->next) {
        if (child->subject.column != column && child->subject.column != NONE)
            continue;
        Spans spans = spans_of_filter(context, child, column, dictionary);
        if (junction->kind == FILTER_AND)
            add_complement(&list, spans, slot_count);
        for (uint32_t i = 0; junction->kind == FILTER_OR && i < spans.count; i++)
            add_span(&list, spans.items[i].low, spans.items[i].high);
    }
    Spans united = finish_unordered(&list);
    return junction->kind == FILTER_AND ? spans_complement(context, united, slot_count) : united;
}
