#include "sketch/bin_counts.h"

#include "base/group.h"
#include "base/vector.h"

void bin_counts_encode(Bytes *out, const BinCounts *counts)
{
    encode_number(out, counts->entry_count);
    ENCODE_ARRAY(out, counts->starts, counts->leaf_count + 1, ARRAY_RISING);
    ENCODE_ARRAY(out, counts->counts, counts->entry_count, ARRAY_PLAIN);
    for (int key = 0; key < counts->width; key++)
        ENCODE_ARRAY(out, counts->bins[key], counts->entry_count, ARRAY_PLAIN);
}

void bin_counts_decode(Decoder *in, const uint32_t *bin_limits, BinCounts *counts)
{
    counts->entry_count = (uint32_t)decode_number(in, UINT32_MAX);
    counts->starts = DECODE_ARRAY(in, uint32_t, counts->leaf_count + 1, ARRAY_RISING);
    counts->counts = DECODE_ARRAY(in, uint16_t, counts->entry_count, ARRAY_PLAIN);
    counts->bins = DECODE_NEW(in, uint16_t *, counts->width);
    if (decode_ok(in))
        decode_require(in, offsets_are_valid(counts->starts, counts->leaf_count, counts->entry_count),
                       "the key leaves are malformed");
    for (int key = 0; decode_ok(in) && key < counts->width; key++) {
        counts->bins[key] = DECODE_ARRAY(in, uint16_t, counts->entry_count, ARRAY_PLAIN);
        if (counts->bins[key])
            decode_require(in, short_array_maximum(counts->bins[key], counts->entry_count) < bin_limits[key],
                           "a bin is out of range");
    }
}

/* How many more entries belong to leaves that pass whole than to leaves that fail whole. */
VECTORISED static int64_t whole_balance(const uint32_t *starts, const float *weights, size_t leaf_count)
{
    int64_t balance = 0;
    for (size_t leaf = 0; leaf < leaf_count; leaf++)
        balance += (int64_t)(starts[leaf + 1] - starts[leaf]) * ((weights[leaf] == 1) - (weights[leaf] == 0));
    return balance;
}

VECTORISED static void clamp_at_zero(float *rows, size_t count)
{
    for (size_t bin = 0; bin < count; bin++)
        rows[bin] = MAX(rows[bin], 0.0F);
}

/* Starts from nothing or from the totals, so that both narrow and wide filters skip most leaves. */
VECTORISED void bin_counts_blend(const BinCounts *counts, const float *totals, uint32_t bin_count, const float *weights,
                                 float *restrict rows)
{
    const uint16_t *bins = counts->bins[0];
    const uint16_t *amounts = counts->counts;
    float base = whole_balance(counts->starts, weights, counts->leaf_count) > 0 ? 1.0F : 0.0F;
    for (size_t bin = 0; bin < bin_count; bin++)
        rows[bin] = base * totals[bin];
    for (size_t leaf = 0; leaf < counts->leaf_count; leaf++) {
        float weight = weights[leaf] - base;
        if (weight == 0)
            continue;
        for (size_t entry = counts->starts[leaf], end = counts->starts[leaf + 1]; entry < end; entry++)
            rows[bins[entry]] += weight * (float)amounts[entry];
    }
    clamp_at_zero(rows, bin_count);
}

static inline float pass_entry(const BinCounts *counts, const BinFactors *inflows, int inflow_count, size_t entry,
                               float weight)
{
    float amount = weight * (float)counts->counts[entry];
    for (int i = 0; i < inflow_count; i++)
        amount *= inflows[i].factors[counts->bins[inflows[i].key][entry]];
    return amount;
}

/* Neighbouring entries often add to one bin and would wait for each other, so a leaf is walked in four strands. */
static inline void pass_leaves(const BinCounts *counts, const float *weights, const BinFactors *inflows,
                               int inflow_count, int key, float *restrict rows)
{
    enum { STRANDS = 4 };
    const uint16_t *bins = counts->bins[key];
    for (size_t leaf = 0; leaf < counts->leaf_count; leaf++) {
        float weight = weights[leaf];
        if (weight == 0)
            continue;
        size_t start = counts->starts[leaf];
        size_t end = counts->starts[leaf + 1];
        size_t length = (end - start) / STRANDS;
        for (size_t first = start; first < start + length; first++)
            for (size_t strand = 0, entry = first; strand < STRANDS; strand++, entry += length)
                rows[bins[entry]] += pass_entry(counts, inflows, inflow_count, entry, weight);
        for (size_t entry = start + STRANDS * length; entry < end; entry++)
            rows[bins[entry]] += pass_entry(counts, inflows, inflow_count, entry, weight);
    }
}

VECTORISED void bin_counts_pass(const BinCounts *counts, const float *weights, const BinFactors *inflows,
                                int inflow_count, int key, float *rows)
{
    /* The usual cases get loops of their own. */
    if (inflow_count == 1)
        pass_leaves(counts, weights, inflows, 1, key, rows);
    else if (inflow_count == 2)
        pass_leaves(counts, weights, inflows, 2, key, rows);
    else
        pass_leaves(counts, weights, inflows, inflow_count, key, rows);
}

void bin_counts_average(const BinCounts *counts, const float *factors, float *weights)
{
    for (size_t leaf = 0; leaf < counts->leaf_count; leaf++) {
        float rows = 0;
        float weighted = 0;
        for (size_t entry = counts->starts[leaf]; weights[leaf] != 0 && entry < counts->starts[leaf + 1]; entry++) {
            rows += (float)counts->counts[entry];
            weighted += (float)counts->counts[entry] * factors[counts->bins[0][entry]];
        }
        weights[leaf] *= weighted / MAX(rows, 1);
    }
}
