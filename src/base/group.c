#include "base/group.h"
#include "base/vector.h"

#include <string.h>

enum { LARGEST_DIGIT_BITS = 11, INSERTION_LIMIT = 32 };

typedef struct {
    uint64_t *keys;
    uint32_t *payload;
} Pairs;

static void insertion_sort(Pairs pairs, size_t count)
{
    for (size_t next = 1; next < count; next++) {
        uint64_t key = pairs.keys[next];
        uint32_t carried = pairs.payload ? pairs.payload[next] : 0;
        size_t at = next;
        for (; at && pairs.keys[at - 1] > key; at--) {
            pairs.keys[at] = pairs.keys[at - 1];
            if (pairs.payload)
                pairs.payload[at] = pairs.payload[at - 1];
        }
        pairs.keys[at] = key;
        if (pairs.payload)
            pairs.payload[at] = carried;
    }
}

static void distribute(Pairs from, Pairs to, size_t count, int shift, int bits)
{
    size_t starts[(1 << LARGEST_DIGIT_BITS) + 1];
    uint64_t mask = bits_below(bits);
    memset(starts, 0, (mask + 2) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[((from.keys[i] >> shift) & mask) + 1]++;
    for (size_t digit = 0; digit < mask; digit++)
        starts[digit + 1] += starts[digit];
    for (size_t i = 0; i < count; i++) {
        size_t at = starts[(from.keys[i] >> shift) & mask]++;
        to.keys[at] = from.keys[i];
        if (from.payload)
            to.payload[at] = from.payload[i];
    }
}

/* Sorts on the bits set in `varying`, least significant digit first. */
static void radix_sort(Pairs pairs, Pairs spare, size_t count, uint64_t varying)
{
    int low = bit_first(varying);
    int span = bit_width(varying) - low;
    int largest = MIN(LARGEST_DIGIT_BITS, bit_width(count | INSERTION_LIMIT));
    int passes = MAX((span + largest - 1) / largest, 1);
    int bits = (span + passes - 1) / passes;
    Pairs from = pairs;
    for (int shift = low; shift < low + span; shift += bits) {
        distribute(from, spare, count, shift, bits);
        Pairs emptied = from;
        from = spare;
        spare = emptied;
    }
    if (from.keys == pairs.keys)
        return;
    memcpy(pairs.keys, from.keys, count * sizeof *from.keys);
    if (pairs.payload)
        memcpy(pairs.payload, from.payload, count * sizeof *from.payload);
}

bool sort_keys(uint64_t *keys, uint32_t *payload, size_t count)
{
    uint64_t varying = 0;
    bool sorted = true;
    for (size_t i = 1; i < count; i++) {
        varying |= keys[i] ^ keys[0];
        sorted &= keys[i - 1] <= keys[i];
    }
    if (sorted)
        return true;
    if (count <= INSERTION_LIMIT) {
        insertion_sort((Pairs){keys, payload}, count);
        return true;
    }
    Arena scratch = {0};
    Pairs spare = {RESERVE(&scratch, uint64_t, count), RESERVE(&scratch, uint32_t, payload ? count : 0)};
    bool ok = spare.keys && spare.payload;
    if (ok)
        radix_sort((Pairs){keys, payload}, (Pairs){spare.keys, payload ? spare.payload : NULL}, count, varying);
    arena_free(&scratch);
    return ok;
}

/* Numbers the distinct keys through a table over all `space` possible ones. */
static bool rank_dense(Arena *scratch, const uint64_t *keys, uint32_t count, size_t space, Groups *groups)
{
    uint32_t *rank = NEW(scratch, uint32_t, space);
    if (!rank)
        return false;
    for (uint32_t i = 0; i < count; i++)
        rank[keys[i]] = 1;
    groups->count = 0;
    for (size_t key = 0; key < space; key++) {
        uint32_t present = rank[key];
        rank[key] = groups->count;
        groups->count += present;
    }
    for (uint32_t i = 0; i < count; i++)
        groups->group_of[i] = rank[keys[i]];
    return true;
}

static bool rank_sparse(Arena *scratch, uint64_t *keys, uint32_t count, Groups *groups)
{
    uint32_t *order = RESERVE(scratch, uint32_t, count);
    if (!order)
        return false;
    for (uint32_t i = 0; i < count; i++)
        order[i] = i;
    if (!sort_keys(keys, order, count))
        return false;
    groups->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        groups->count += i == 0 || keys[i] != keys[i - 1];
        groups->group_of[order[i]] = groups->count - 1;
    }
    return true;
}

/* Packs columns into 64-bit keys; when one more would not fit, the keys are replaced by their ranks. */
static bool rank_tuples(Arena *scratch, const uint32_t *const *columns, int width, uint32_t count, Groups *groups)
{
    uint64_t *keys = NEW(scratch, uint64_t, count);
    if (!keys)
        return false;
    int bits = 0;
    for (int column = 0; column < width; column++) {
        const uint32_t *values = columns[column];
        int more = bit_width(array_maximum(values, count));
        if (bits + more > 64) {
            if (!rank_sparse(scratch, keys, count, groups))
                return false;
            for (uint32_t i = 0; i < count; i++)
                keys[i] = groups->group_of[i];
            bits = bit_width(groups->count);
        }
        for (uint32_t i = 0; i < count; i++)
            keys[i] = keys[i] << more | values[i];
        bits += more;
    }
    bool dense = bits <= bit_width(count) + 2;
    return dense ? rank_dense(scratch, keys, count, BIT(bits), groups) : rank_sparse(scratch, keys, count, groups);
}

bool group_tuples(Arena *arena, const uint32_t *const *columns, int width, uint32_t count, Groups *groups)
{
    Arena scratch = {0};
    groups->group_of = RESERVE(arena, uint32_t, count);
    bool ok = groups->group_of && rank_tuples(&scratch, columns, width, count, groups);
    arena_free(&scratch);
    groups->example = ok ? RESERVE(arena, uint32_t, groups->count) : NULL;
    if (!groups->example)
        return false;
    for (uint32_t i = 0; i < count; i++)
        groups->example[groups->group_of[i]] = i;
    return true;
}

bool group_by_bucket(Arena *arena, const uint32_t *bucket_of, uint32_t count, uint32_t bucket_count, Buckets *buckets)
{
    /* Counted two places ahead, each cursor ends as the start of the next bucket. */
    uint32_t *starts = NEW(arena, uint32_t, (size_t)bucket_count + 2);
    uint32_t *items = RESERVE(arena, uint32_t, count);
    if (!starts || !items)
        return false;
    for (uint32_t i = 0; i < count; i++)
        starts[(size_t)bucket_of[i] + 2]++;
    for (size_t bucket = 0; bucket < bucket_count; bucket++)
        starts[bucket + 2] += starts[bucket + 1];
    for (uint32_t i = 0; i < count; i++)
        items[starts[(size_t)bucket_of[i] + 1]++] = i;
    *buckets = (Buckets){starts, items};
    return true;
}
