#include "spn/count_min.h"

#include "base/hash.h"

enum { DEPTH = 3, MOST_WIDTH_BITS = 10, MOST_LEVELS = 33 };

/* Intervals are counted from the leaf's least code. */
static size_t interval_count(const CountMin *sketch, int level)
{
    return ((size_t)(sketch->most - sketch->least) >> level) + 1;
}

static size_t level_size(const CountMin *sketch, int level)
{
    return MIN(interval_count(sketch, level), (size_t)DEPTH << sketch->width_bits);
}

static int level_count(const CountMin *sketch)
{
    return bit_width(sketch->most - sketch->least) + 1;
}

static size_t counter_count(const CountMin *sketch)
{
    size_t count = 0;
    for (int level = 0; level < level_count(sketch); level++)
        count += level_size(sketch, level);
    return count;
}

static size_t hashed_place(const CountMin *sketch, uint64_t hash, int row)
{
    return (size_t)row << sketch->width_bits | (hash >> (row * MOST_WIDTH_BITS) & bits_below((int)sketch->width_bits));
}

static uint64_t hash_interval(int level, size_t interval)
{
    return hash_mix(interval * MOST_LEVELS + (uint64_t)level + HASH_INCREMENT);
}

/* `rows` has the exact count of each interval of level 0, and is folded in half for each next level. */
static void fill_levels(const CountMin *sketch, uint32_t *rows)
{
    uint32_t *counters = sketch->counters;
    for (int level = 0; level < level_count(sketch); counters += level_size(sketch, level++)) {
        size_t count = interval_count(sketch, level);
        if (count == level_size(sketch, level))
            memcpy(counters, rows, count * sizeof *rows);
        for (size_t interval = 0; count > level_size(sketch, level) && interval < count; interval++) {
            uint64_t hash = hash_interval(level, interval);
            for (int row = 0; row < DEPTH; row++)
                counters[hashed_place(sketch, hash, row)] += rows[interval];
        }
        rows[count] = 0;
        for (size_t interval = 0; 2 * interval < count; interval++)
            rows[interval] = rows[2 * interval] + rows[2 * interval + 1];
    }
}

bool count_min_build(Arena *arena, const uint32_t *codes, const uint32_t *rows, uint32_t row_count, CountMin *sketch)
{
    *sketch = (CountMin){.width_bits = (uint32_t)MIN(bit_width(row_count), MOST_WIDTH_BITS)};
    uint32_t least_but_one = UINT32_MAX; /* NULL wraps around and so never is the least */
    for (uint32_t i = 0; i < row_count; i++) {
        least_but_one = MIN(least_but_one, codes[rows[i]] - 1);
        sketch->most = MAX(sketch->most, codes[rows[i]]);
    }
    sketch->least = least_but_one + 1;
    Arena scratch = {0};
    uint32_t *exact = NEW(&scratch, uint32_t, interval_count(sketch, 0) + 1);
    sketch->counters = exact ? NEW(arena, uint32_t, counter_count(sketch)) : NULL;
    for (uint32_t i = 0; sketch->counters && i < row_count; i++)
        if (codes[rows[i]])
            exact[codes[rows[i]] - sketch->least]++;
        else
            sketch->null_count++;
    if (sketch->counters)
        fill_levels(sketch, exact);
    arena_free(&scratch);
    return sketch->counters;
}

static uint32_t count_interval(const CountMin *sketch, const uint32_t *counters, int level, size_t interval)
{
    if (interval_count(sketch, level) == level_size(sketch, level))
        return counters[interval];
    uint64_t hash = hash_interval(level, interval);
    uint32_t least = UINT32_MAX;
    for (int row = 0; row < DEPTH; row++)
        least = MIN(least, counters[hashed_place(sketch, hash, row)]);
    return least;
}

/* Takes an interval off each end that is odd, and goes on at the next level. */
static double count_range(const CountMin *sketch, size_t low, size_t high)
{
    const uint32_t *counters = sketch->counters;
    double rows = 0;
    if (high == interval_count(sketch, 0)) /* nothing lies beyond, so round up to the largest intervals */
        high = BIT(level_count(sketch) - 1);
    for (int level = 0; low < MIN(high, interval_count(sketch, level)); counters += level_size(sketch, level++)) {
        if (low % 2)
            rows += count_interval(sketch, counters, level, low);
        if (high % 2)
            rows += count_interval(sketch, counters, level, high - 1);
        low = (low + 1) / 2;
        high /= 2;
    }
    return rows;
}

double count_min_count(const CountMin *sketch, Spans spans)
{
    double rows = spans_include_null(spans) ? sketch->null_count : 0;
    for (uint32_t index = 0; index < spans.count; index++) {
        const Span *span = &spans.items[index];
        size_t low = MAX((size_t)span->low, sketch->least);
        size_t high = MIN((size_t)span->high, (size_t)sketch->most + 1);
        if (low < high)
            rows += count_range(sketch, low - sketch->least, high - sketch->least);
    }
    return rows;
}

void count_min_encode(Bytes *out, const CountMin *sketch)
{
    encode_number(out, sketch->null_count);
    encode_number(out, sketch->most);
    encode_number(out, sketch->least);
    encode_number(out, sketch->width_bits);
    ENCODE_ARRAY(out, sketch->counters, counter_count(sketch), ARRAY_PLAIN);
}

void count_min_decode(Decoder *in, CountMin *sketch)
{
    sketch->null_count = (uint32_t)decode_number(in, MAX_ROWS);
    sketch->most = (uint32_t)decode_number(in, MAX_ROWS);
    sketch->least = (uint32_t)decode_number(in, sketch->most);
    sketch->width_bits = (uint32_t)decode_number(in, MOST_WIDTH_BITS);
    sketch->counters = DECODE_ARRAY(in, uint32_t, counter_count(sketch), ARRAY_PLAIN);
}
