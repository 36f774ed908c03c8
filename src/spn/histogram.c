#include "spn/histogram.h"

#include <math.h>

#include "base/vector.h"

enum { ENTRIES_PER_LEAF_AND_STEP = 2, SHORTEST_STEP = 64 };

/* Unsigned arithmetic wraps, so a `sign` of -1 subtracts. */
static void add_entries(const Histogram *histogram, uint32_t start, uint32_t end, uint32_t sign,
                        uint32_t *restrict rows)
{
    const uint16_t *leaves = histogram->leaves;
    const uint16_t *counts = histogram->counts;
    for (size_t entry = start; entry < end; entry++)
        rows[leaves[entry]] += sign * counts[entry];
}

bool histogram_index(Arena *arena, Histogram *histogram)
{
    size_t leaves = histogram->leaf_count;
    histogram->step = MAX(ENTRIES_PER_LEAF_AND_STEP * histogram->leaf_count, SHORTEST_STEP);
    size_t steps = ((size_t)histogram->entry_count + histogram->step - 1) / histogram->step;
    uint32_t *totals = histogram->totals = RESERVE(arena, uint32_t, (steps + 1) * leaves);
    if (!totals)
        return false;
    memset(totals, 0, leaves * sizeof *totals);
    for (uint32_t start = 0; start < histogram->entry_count; start += histogram->step, totals += leaves) {
        memcpy(totals + leaves, totals, leaves * sizeof *totals);
        add_entries(histogram, start, MIN(start + histogram->step, histogram->entry_count), 1, totals + leaves);
    }
    return true;
}

void histogram_encode(Bytes *out, const Histogram *histogram)
{
    encode_number(out, histogram->entry_count);
    ENCODE_ARRAY(out, histogram->slot_starts, (size_t)histogram->slot_count + 1, ARRAY_RISING);
    ENCODE_ARRAY(out, histogram->leaves, histogram->entry_count, ARRAY_PLAIN);
    ENCODE_ARRAY(out, histogram->counts, histogram->entry_count, ARRAY_PLAIN);
}

void histogram_decode(Decoder *in, Histogram *histogram)
{
    histogram->entry_count = (uint32_t)decode_number(in, MAX_ROWS);
    histogram->slot_starts = DECODE_ARRAY(in, uint32_t, (size_t)histogram->slot_count + 1, ARRAY_RISING);
    histogram->leaves = DECODE_ARRAY(in, uint16_t, histogram->entry_count, ARRAY_PLAIN);
    histogram->counts = DECODE_ARRAY(in, uint16_t, histogram->entry_count, ARRAY_PLAIN);
    if (decode_ok(in) &&
        decode_require(in,
                       offsets_are_valid(histogram->slot_starts, histogram->slot_count, histogram->entry_count) &&
                           short_array_maximum(histogram->leaves, histogram->entry_count) < histogram->leaf_count,
                       "a histogram is malformed"))
        decode_require_memory(in, histogram_index(in->arena, histogram));
}

VECTORISED static void add_difference(uint32_t *restrict rows, const uint32_t *high, const uint32_t *low, size_t count)
{
    for (size_t leaf = 0; leaf < count; leaf++)
        rows[leaf] += high[leaf] - low[leaf];
}

/* Corrects the running totals nearest to `entry` so that they count exactly the entries before it. */
static const uint32_t *approach(const Histogram *histogram, uint32_t entry, uint32_t sign, uint32_t *rows)
{
    uint32_t step = entry == histogram->entry_count ? (entry + histogram->step - 1) / histogram->step
                                                    : (entry + histogram->step / 2) / histogram->step;
    uint32_t mark = MIN(step * histogram->step, histogram->entry_count);
    add_entries(histogram, MIN(mark, entry), MAX(mark, entry), mark < entry ? sign : -sign, rows);
    return histogram->totals + (size_t)step * histogram->leaf_count;
}

static void add_slots(const Histogram *histogram, uint32_t low, uint32_t high, uint32_t *rows)
{
    uint32_t start = histogram->slot_starts[low];
    uint32_t end = histogram->slot_starts[high];
    if (end - start <= histogram->step / 2) {
        add_entries(histogram, start, end, 1, rows);
        return;
    }
    const uint32_t *before = approach(histogram, start, UINT32_MAX, rows);
    add_difference(rows, approach(histogram, end, 1, rows), before, histogram->leaf_count);
}

static void add_share(const Histogram *histogram, uint32_t slot, double share, float *rows)
{
    for (uint32_t entry = histogram->slot_starts[slot]; entry < histogram->slot_starts[slot + 1]; entry++)
        rows[histogram->leaves[entry]] += (float)share * (float)histogram->counts[entry];
}

void histogram_count(const Histogram *histogram, Spans spans, uint32_t *whole, float *partial)
{
    memset(whole, 0, histogram->leaf_count * sizeof *whole);
    for (uint32_t i = 0; i < spans.count; i++) {
        const Span *span = &spans.items[i];
        uint32_t low = (uint32_t)span->low;
        uint32_t high = (uint32_t)span->high;
        if (low < span->low) {
            add_share(histogram, low, MIN(span->high, low + 1) - span->low, partial);
            low++;
        }
        if (low < high)
            add_slots(histogram, low, high, whole);
        if (low <= high && high < span->high)
            add_share(histogram, high, span->high - high, partial);
    }
}

VECTORISED static void divide_by_rows(float *restrict shares, const uint32_t *restrict whole,
                                      const uint32_t *restrict rows, size_t count)
{
    for (size_t leaf = 0; leaf < count; leaf++) {
        float share = ((float)whole[leaf] + shares[leaf]) / (float)MAX(rows[leaf], 1);
        shares[leaf] = MIN(share, 1.0F);
    }
}

float *histogram_shares(Arena *arena, const Histogram *histogram, Spans spans, const uint32_t *rows)
{
    float *shares = NEW(arena, float, histogram->leaf_count);
    uint32_t *whole = RESERVE(arena, uint32_t, histogram->leaf_count);
    if (!shares || !whole)
        return NULL;
    histogram_count(histogram, spans, whole, shares);
    divide_by_rows(shares, whole, rows, histogram->leaf_count);
    return shares;
}
