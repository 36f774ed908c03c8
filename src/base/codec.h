/* How numbers, texts and arrays are spelled inside a file's sections (docs/formats.md). */
#ifndef SSPN_BASE_CODEC_H
#define SSPN_BASE_CODEC_H

#include <string.h>

#include "base/arena.h"
#include "base/bytes.h"

typedef enum {
    ARRAY_PLAIN,
    ARRAY_RISING /* stores differences: smaller for sorted values, still right for any */
} ArrayOrder;

void encode_number(Bytes *out, uint64_t value);
void encode_word(Bytes *out, uint64_t value); /* always eight bytes */
void encode_real(Bytes *out, double value);
void encode_text(Bytes *out, const char *text);
/* Bit-packs `count` unsigned integers of 2, 4 or 8 bytes each. The count is not stored. */
void encode_array(Bytes *out, const void *items, size_t count, size_t item_size, ArrayOrder order);

#define ENCODE_ARRAY(out, items, count, order) encode_array(out, items, count, sizeof *(items), order)

/* Reads within bounds. The first problem is kept, and from then on numbers are 0 and pointers NULL, so a loader
 * checks `decode_ok` only before it follows what it read. */
typedef struct {
    const uint8_t *at, *end;
    Arena *arena; /* receives all that is decoded */
    const char *problem;
    bool out_of_memory;
} Decoder;

static inline bool decode_ok(const Decoder *in)
{
    return !in->problem;
}

/* Records `problem` unless `condition` holds. Returns whether all is well so far. */
static inline bool decode_require(Decoder *in, bool condition, const char *problem)
{
    if (!condition && !in->problem)
        in->problem = problem;
    return condition && !in->problem;
}

static inline bool decode_require_memory(Decoder *in, bool obtained)
{
    in->out_of_memory |= !obtained;
    return decode_require(in, obtained, "out of memory");
}

uint64_t decode_number(Decoder *in, uint64_t maximum);
/* The number of items that follow, each at least a byte long; so a short file cannot ask for much memory. */
uint32_t decode_count(Decoder *in, uint32_t maximum);
uint64_t decode_word(Decoder *in);
double decode_real(Decoder *in);
char *decode_text(Decoder *in);
void *decode_array(Decoder *in, size_t count, size_t item_size, ArrayOrder order);
/* Zeroed memory from the decoder's arena. */
void *decode_allocate(Decoder *in, size_t count, size_t item_size);

#define DECODE_ARRAY(in, type, count, order) ((type *)decode_array(in, count, sizeof(type), order))
#define DECODE_NEW(in, type, count) ((type *)decode_allocate(in, count, sizeof(type)))

/* Files are little-endian on every machine. */
static inline uint64_t word_swap_if_big_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline uint64_t word_load(const void *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return word_swap_if_big_endian(word);
}

static inline void word_store(void *at, uint64_t word)
{
    word = word_swap_if_big_endian(word);
    memcpy(at, &word, sizeof word);
}

#endif
