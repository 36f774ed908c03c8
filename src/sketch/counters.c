#include "sketch/counters.h"

#include <math.h>

#include "base/group.h"

static float round_up(double value)
{
    float rounded = (float)value;
    return rounded < value ? nextafterf(rounded, INFINITY) : rounded;
}

VECTORISED static void narrow_frequencies(float *restrict values, const double *restrict frequencies,
                                          const uint8_t *restrict has_null, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = (float)frequencies[i] * (float)(1 - has_null[i]);
}

/* The signs are applied a block at a time, so that only the scattered additions stay scalar. */
VECTORISED static void add_signed(float *restrict counters, const uint32_t *restrict bins, const float *restrict values,
                                  const uint32_t *restrict signs, uint32_t row, size_t count)
{
    enum { BLOCK = 256 };
    float block[BLOCK];
    for (size_t start = 0; start < count; start += BLOCK) {
        size_t length = MIN(BLOCK, count - start);
        for (size_t i = 0; i < length; i++)
            block[i] = signs[start + i] >> row & 1 ? -values[start + i] : values[start + i];
        for (size_t i = 0; i < length; i++)
            counters[bins[start + i]] += block[i];
    }
}

static bool fill_signed(Arena *scratch, const KeyHashes *hashes, const double *frequencies, float *counters,
                        Error *error)
{
    size_t count = hashes->tuples->count;
    float *values = RESERVE(scratch, float, count);
    const uint32_t *signs = values || error_memory(error) ? key_hashes_signs(hashes, scratch, error) : NULL;
    if (!signs)
        return false;
    narrow_frequencies(values, frequencies, (const uint8_t *)hashes->tuples->has_null, count);
    for (uint32_t row = 0; row < hashes->shape.depth; row++)
        add_signed(counters + row * sketch_stride(hashes->shape), hashes->bins + row * count, values, signs, row,
                   count);
    return true;
}

static bool fill_counts(Arena *scratch, const KeyHashes *hashes, const double *frequencies, float *counters)
{
    size_t count = hashes->tuples->count;
    double *sums = NEW(scratch, double, hashes->shape.width);
    for (uint32_t row = 0; sums && row < hashes->shape.depth; row++, counters += sketch_stride(hashes->shape)) {
        const uint32_t *bins = hashes->bins + row * count;
        for (size_t tuple = 0; tuple < count; tuple++)
            sums[bins[tuple]] += hashes->tuples->has_null[tuple] ? 0 : frequencies[tuple];
        for (uint32_t bin = 0; bin < hashes->shape.width; bin++) {
            counters[bin] = round_up(sums[bin]);
            sums[bin] = 0;
        }
    }
    return sums;
}

void counters_add(const KeyHashes *hashes, const uint32_t *signs, TupleCounts counts, float *counters)
{
    for (uint32_t row = 0; row < hashes->shape.depth; row++, counters += sketch_stride(hashes->shape)) {
        const uint32_t *bins = hashes->bins + (size_t)row * hashes->tuples->count;
        for (uint32_t i = 0; i < counts.count; i++) {
            uint32_t tuple = counts.tuples[i];
            counters[bins[tuple]] += (float)counts.frequencies[i] * (float)(1 - 2 * (int)(signs[tuple] >> row & 1));
        }
    }
}

bool degrees_begin(Arena *scratch, const KeyHashes *hashes, DegreeBuilder *builder)
{
    uint32_t width = hashes->shape.width;
    *builder = (DegreeBuilder){hashes, NEW(scratch, double, width), NEW(scratch, double, width)};
    return builder->sums && builder->maxima;
}

/* Puts the tuples of each key of the degree port next to each other. */
static bool order_by_key(Arena *scratch, const uint64_t *key_of_tuple, TupleCounts counts)
{
    uint64_t *keys = RESERVE(scratch, uint64_t, counts.count);
    uint32_t *order = RESERVE(scratch, uint32_t, counts.count);
    const uint32_t *tuples = COPY(scratch, uint32_t, counts.tuples, counts.count);
    const double *frequencies = COPY(scratch, double, counts.frequencies, counts.count);
    if (!keys || !order || !tuples || !frequencies)
        return false;
    for (uint32_t i = 0; i < counts.count; i++) {
        keys[i] = key_of_tuple[tuples[i]];
        order[i] = i;
    }
    if (!sort_keys(keys, order, counts.count))
        return false;
    for (uint32_t i = 0; i < counts.count; i++) {
        counts.tuples[i] = tuples[order[i]];
        counts.frequencies[i] = frequencies[order[i]];
    }
    return true;
}

/* Tuples of one key that share a bin add up, because a row that joins that key meets them all. */
static void raise_maxima(const DegreeBuilder *builder, const uint32_t *bins, TupleCounts counts)
{
    const SketchRequest *request = builder->hashes->request;
    const uint64_t *key_of_tuple = builder->hashes->tuples->fingerprints[request->degree_port];
    for (uint32_t start = 0, end = 0; start < counts.count; start = end) {
        do
            builder->sums[bins[counts.tuples[end]]] += counts.frequencies[end];
        while (++end < counts.count && request->port_count > 1 &&
               key_of_tuple[counts.tuples[end]] == key_of_tuple[counts.tuples[start]]);
        for (uint32_t i = start; i < end; i++) {
            uint32_t bin = bins[counts.tuples[i]];
            builder->maxima[bin] = MAX(builder->maxima[bin], builder->sums[bin]);
            builder->sums[bin] = 0;
        }
    }
}

bool degrees_build(Arena *arena, const DegreeBuilder *builder, TupleCounts counts, SparseSketch *sketch)
{
    const KeyHashes *hashes = builder->hashes;
    size_t most = (size_t)hashes->shape.depth * MIN(counts.count, hashes->shape.width);
    *sketch = (SparseSketch){0, RESERVE(arena, uint32_t, most), RESERVE(arena, float, most)};
    Arena scratch = {0};
    bool ok = sketch->places && sketch->values &&
              (hashes->request->port_count == 1 ||
               order_by_key(&scratch, hashes->tuples->fingerprints[hashes->request->degree_port], counts));
    arena_free(&scratch);
    for (uint32_t row = 0; ok && row < hashes->shape.depth; row++) {
        const uint32_t *bins = hashes->bins + (size_t)row * hashes->tuples->count;
        raise_maxima(builder, bins, counts);
        for (uint32_t i = 0; i < counts.count; i++) {
            uint32_t bin = bins[counts.tuples[i]];
            if (builder->maxima[bin] == 0)
                continue;
            sketch->places[sketch->count] = (uint32_t)(row * sketch_stride(hashes->shape)) + bin;
            sketch->values[sketch->count++] = round_up(builder->maxima[bin]);
            builder->maxima[bin] = 0;
        }
    }
    return ok;
}

static bool fill_degrees(Arena *scratch, const KeyHashes *hashes, const double *frequencies, float *counters)
{
    const KeyTuples *tuples = hashes->tuples;
    TupleCounts counts = {0, RESERVE(scratch, uint32_t, tuples->count), RESERVE(scratch, double, tuples->count)};
    DegreeBuilder builder;
    SparseSketch sketch;
    if (!counts.tuples || !counts.frequencies || !degrees_begin(scratch, hashes, &builder))
        return false;
    for (uint32_t tuple = 0; tuple < tuples->count; tuple++) {
        counts.tuples[counts.count] = tuple;
        counts.frequencies[counts.count] = frequencies[tuple];
        counts.count += frequencies[tuple] > 0 && !tuples->has_null[tuple];
    }
    if (!degrees_build(scratch, &builder, counts, &sketch))
        return false;
    for (size_t i = 0; i < sketch.count; i++)
        counters[sketch.places[i]] = sketch.values[i];
    return true;
}

bool counters_fill(Arena *scratch, const KeyHashes *hashes, const double *frequencies, float *counters, Error *error)
{
    switch (hashes->request->kind) {
    case SKETCH_SIGNED:
        return fill_signed(scratch, hashes, frequencies, counters, error);
    case SKETCH_COUNTS:
        return fill_counts(scratch, hashes, frequencies, counters) || error_memory(error);
    default:
        return fill_degrees(scratch, hashes, frequencies, counters) || error_memory(error);
    }
}
