/* A column's distinct values in order. They divide the column into slots, and everything else speaks of slots.
 *
 * Slot 0 is NULL. In a complete dictionary, value i has slot i + 1, which is also its code in the column store.
 * An abridged dictionary keeps only some values, the least and greatest among them: value i has slot 2i + 1, and slot
 * 2i + 2 is the gap that holds the values left out before the next. */
#ifndef SSPN_TABLE_DICTIONARY_H
#define SSPN_TABLE_DICTIONARY_H

#include "base/codec.h"
#include "table/value.h"

typedef struct {
    ValueType type;
    uint32_t count;
    int64_t *numbers;    /* NULL for text */
    const char **texts;  /* NULL for all else */
    uint32_t *gap_sizes; /* how many values were left out after each; NULL when complete */
} Dictionary;

static inline uint32_t dictionary_slot(const Dictionary *dictionary, uint32_t index)
{
    return dictionary->gap_sizes ? 2 * index + 1 : index + 1;
}

static inline uint32_t dictionary_slot_count(const Dictionary *dictionary)
{
    return dictionary->count ? dictionary_slot(dictionary, dictionary->count - 1) + 1 : 1;
}

static inline Value dictionary_value(const Dictionary *dictionary, uint32_t index)
{
    return dictionary->texts ? (Value){.text = dictionary->texts[index]} : (Value){dictionary->numbers[index], NULL};
}

/* The index of the first value that is not below `value`; `found` says whether it is equal. */
uint32_t dictionary_search(const Dictionary *dictionary, Value value, bool *found);
/* 64 bits that stand for a value in hashes; equal values of comparable types have equal fingerprints. */
uint64_t dictionary_fingerprint(const Dictionary *dictionary, uint32_t index);

/* Copies the values of a complete dictionary whose `keep` flag is set, or all if `keep` is NULL. `keep` is indexed by
 * code and must include both ends. Unless NULL, `slot_of_code` receives each code's slot in the copy. */
bool dictionary_abridge(Arena *arena, const Dictionary *complete, const bool *keep, Dictionary *abridged,
                        uint32_t *slot_of_code);

void dictionary_encode(Bytes *out, const Dictionary *dictionary);
void dictionary_decode(Decoder *in, ValueType type, Dictionary *dictionary);

#endif
