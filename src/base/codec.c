#include "base/codec.h"

/* A block of 64 values at w bits each is exactly w words. */
enum { BLOCK = 64, WORD_SIZE = 8, LONGEST_NUMBER = 10, SMALLEST_BLOCK_SIZE = 2, WIDEST_SINGLE_LOAD = 56 };

static const char ENDS_EARLY[] = "it ends early";

static size_t put_number(uint8_t *at, uint64_t value)
{
    size_t size = 0;
    for (; value >= 0x80; value >>= 7)
        at[size++] = (uint8_t)(value | 0x80);
    at[size++] = (uint8_t)value;
    return size;
}

void encode_number(Bytes *out, uint64_t value)
{
    uint8_t bytes[LONGEST_NUMBER];
    bytes_append(out, bytes, put_number(bytes, value));
}

void encode_word(Bytes *out, uint64_t value)
{
    uint8_t bytes[WORD_SIZE];
    word_store(bytes, value);
    bytes_append(out, bytes, sizeof bytes);
}

void encode_real(Bytes *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    encode_word(out, bits);
}

void encode_text(Bytes *out, const char *text)
{
    size_t length = strlen(text);
    encode_number(out, length);
    bytes_append(out, text, length);
}

static inline void widen(uint64_t *block, const void *items, size_t count, size_t item_size)
{
    if (item_size == sizeof(uint16_t))
        for (size_t i = 0; i < count; i++)
            block[i] = ((const uint16_t *)items)[i];
    else if (item_size == sizeof(uint32_t))
        for (size_t i = 0; i < count; i++)
            block[i] = ((const uint32_t *)items)[i];
    else
        memcpy(block, items, count * item_size);
}

static inline void narrow(void *items, const uint64_t *block, size_t count, size_t item_size)
{
    if (item_size == sizeof(uint16_t))
        for (size_t i = 0; i < count; i++)
            ((uint16_t *)items)[i] = (uint16_t)block[i];
    else if (item_size == sizeof(uint32_t))
        for (size_t i = 0; i < count; i++)
            ((uint32_t *)items)[i] = (uint32_t)block[i];
    else
        memcpy(items, block, count * item_size);
}

/* Writes the block's least value, a bit width, and each value's excess at that width. Returns the size. */
static inline size_t pack_block(uint8_t *start, const uint64_t *block, size_t count)
{
    uint64_t least = UINT64_MAX;
    uint64_t most = 0;
    for (size_t i = 0; i < count; i++) {
        least = MIN(least, block[i]);
        most = MAX(most, block[i]);
    }
    unsigned width = (unsigned)bit_width(most - least);
    width = width > WIDEST_SINGLE_LOAD ? 64 : width;
    uint8_t *at = start + put_number(start, least);
    *at++ = (uint8_t)width;
    uint64_t pending = 0;
    unsigned pending_bits = 0;
    for (size_t i = 0; width && i < count; i++) {
        pending |= (block[i] - least) << pending_bits;
        pending_bits += width;
        word_store(at, pending);
        at += pending_bits / 8;
        pending = width == 64 ? 0 : pending >> (pending_bits & ~7U);
        pending_bits %= 8;
    }
    return (size_t)(at - start) + (pending_bits > 0);
}

VECTORISED void encode_array(Bytes *out, const void *items, size_t count, size_t item_size, ArrayOrder order)
{
    uint64_t previous = 0;
    for (size_t start = 0; start < count; start += BLOCK) {
        uint64_t block[BLOCK];
        size_t length = MIN(BLOCK, count - start);
        widen(block, (const char *)items + start * item_size, length, item_size);
        for (size_t i = 0; order == ARRAY_RISING && i < length; i++) {
            uint64_t value = block[i];
            block[i] -= previous;
            previous = value;
        }
        char *room = bytes_room(out, LONGEST_NUMBER + 1 + (BLOCK + 1) * WORD_SIZE);
        if (!room)
            return;
        bytes_commit(out, pack_block((uint8_t *)room, block, length));
    }
}

static size_t remaining(const Decoder *in)
{
    return (size_t)(in->end - in->at);
}

static const uint8_t *take(Decoder *in, size_t size)
{
    if (!decode_require(in, size <= remaining(in), ENDS_EARLY))
        return NULL;
    in->at += size;
    return in->at - size;
}

uint64_t decode_number(Decoder *in, uint64_t maximum)
{
    uint64_t value = 0;
    for (int shift = 0; decode_require(in, shift < 64, "a number is too long"); shift += 7) {
        const uint8_t *byte = take(in, 1);
        if (!byte)
            break;
        value |= (uint64_t)(*byte & 0x7f) << shift;
        if (*byte < 0x80)
            return decode_require(in, value <= maximum, "a number is out of range") ? value : 0;
    }
    return 0;
}

uint32_t decode_count(Decoder *in, uint32_t maximum)
{
    return (uint32_t)decode_number(in, MIN(maximum, remaining(in)));
}

uint64_t decode_word(Decoder *in)
{
    const uint8_t *bytes = take(in, WORD_SIZE);
    return bytes ? word_load(bytes) : 0;
}

double decode_real(Decoder *in)
{
    uint64_t bits = decode_word(in);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void *require_memory(Decoder *in, void *memory)
{
    return decode_require_memory(in, memory) ? memory : NULL;
}

char *decode_text(Decoder *in)
{
    size_t length = decode_count(in, UINT32_MAX);
    const uint8_t *bytes = take(in, length);
    return bytes ? require_memory(in, arena_text(in->arena, (const char *)bytes, length)) : NULL;
}

void *decode_allocate(Decoder *in, size_t count, size_t item_size)
{
    return decode_ok(in) ? require_memory(in, arena_allocate(in->arena, count, item_size)) : NULL;
}

static inline bool unpack_block(Decoder *in, uint64_t *block, size_t count)
{
    uint64_t least = decode_number(in, UINT64_MAX);
    size_t width = decode_number(in, 64);
    size_t size = (count * width + 7) / 8;
    const uint8_t *packed = take(in, size);
    if (!packed || !decode_require(in, width <= WIDEST_SINGLE_LOAD || width == 64, "an array has a bad bit width"))
        return false;
    uint8_t padded[(BLOCK + 1) * WORD_SIZE];
    if (remaining(in) < WORD_SIZE) { /* the loads below reach past the block */
        memset(padded, 0, sizeof padded);
        packed = memcpy(padded, packed, size);
    }
    uint64_t mask = bits_below((int)width);
    for (size_t i = 0, bit = 0; i < count; i++, bit += width)
        block[i] = least + ((word_load(packed + bit / 8) >> (bit % 8)) & mask);
    return true;
}

VECTORISED void *decode_array(Decoder *in, size_t count, size_t item_size, ArrayOrder order)
{
    if (!decode_require(in, count / BLOCK * SMALLEST_BLOCK_SIZE <= remaining(in), ENDS_EARLY))
        return NULL;
    char *items = require_memory(in, arena_reserve(in->arena, count, item_size));
    uint64_t previous = 0;
    for (size_t start = 0; items && start < count; start += BLOCK) {
        uint64_t block[BLOCK];
        size_t length = MIN(BLOCK, count - start);
        if (!unpack_block(in, block, length))
            return NULL;
        for (size_t i = 0; order == ARRAY_RISING && i < length; i++)
            previous = block[i] += previous;
        narrow(items + start * item_size, block, length, item_size);
    }
    return items;
}
