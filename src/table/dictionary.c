#include "table/dictionary.h"

#include <assert.h>
#include <math.h>

#include "base/hash.h"

#define MAX_VALUES (UINT32_MAX / 2)

uint32_t dictionary_search(const Dictionary *dictionary, Value value, bool *found)
{
    const int64_t *numbers = dictionary->numbers;
    const char **texts = dictionary->texts;
    uint32_t low = 0;
    for (uint32_t length = dictionary->count; length;) {
        uint32_t half = length / 2;
        bool below = texts ? strcmp(texts[low + half], value.text) < 0 : numbers[low + half] < value.number;
        low += below ? length - half : 0;
        length = half;
    }
    *found = low < dictionary->count && (texts ? strcmp(texts[low], value.text) == 0 : numbers[low] == value.number);
    return low;
}

uint64_t dictionary_fingerprint(const Dictionary *dictionary, uint32_t index)
{
    if (dictionary->texts)
        return hash_text(dictionary->texts[index]);
    int64_t number = dictionary->numbers[index];
    if (dictionary->type != VALUE_REAL)
        return hash_mix((uint64_t)number);
    double real = value_to_real(number);
    bool is_integer = fabs(real) < 0x1p63 && real == floor(real);
    return is_integer ? hash_mix((uint64_t)(int64_t)real) : hash_combine(VALUE_REAL, (uint64_t)number);
}

static bool copy_value(Arena *arena, const Dictionary *from, uint32_t index, Dictionary *to)
{
    if (to->numbers) {
        to->numbers[to->count++] = from->numbers[index];
        return true;
    }
    assert(from->texts && to->texts);
    to->texts[to->count] = arena_text(arena, from->texts[index], strlen(from->texts[index]));
    return to->texts[to->count++];
}

bool dictionary_abridge(Arena *arena, const Dictionary *complete, const bool *keep, Dictionary *abridged,
                        uint32_t *slot_of_code)
{
    uint32_t kept = 0;
    for (uint32_t code = 1; code <= complete->count; code++)
        kept += !keep || keep[code];
    bool has_gaps = kept < complete->count;
    *abridged = (Dictionary){.type = complete->type,
                             .numbers = complete->texts ? NULL : RESERVE(arena, int64_t, kept),
                             .texts = complete->texts ? RESERVE(arena, const char *, kept) : NULL,
                             .gap_sizes = has_gaps ? NEW(arena, uint32_t, kept) : NULL};
    if (!(abridged->numbers || abridged->texts) || (has_gaps && !abridged->gap_sizes))
        return false;
    if (slot_of_code)
        slot_of_code[0] = 0;
    for (uint32_t code = 1; code <= complete->count; code++) {
        bool left_out = has_gaps && !keep[code];
        if (left_out)
            abridged->gap_sizes[abridged->count - 1]++;
        else if (!copy_value(arena, complete, code - 1, abridged))
            return false;
        if (slot_of_code)
            slot_of_code[code] = dictionary_slot(abridged, abridged->count - 1) + left_out;
    }
    return true;
}

/* Timestamps are mostly whole seconds or days, which saves 20 bits or more on each. */
static int64_t common_unit(const Dictionary *dictionary)
{
    int64_t unit = dictionary->type >= VALUE_DATE ? MICROSECONDS_PER_DAY : 1;
    for (uint32_t i = 0; unit > 1 && i < dictionary->count; i++)
        while (dictionary->numbers[i] % unit)
            unit = unit == MICROSECONDS_PER_DAY ? 1000000 : unit / 1000;
    return unit;
}

static void encode_numbers(Bytes *out, const Dictionary *dictionary)
{
    Arena scratch = {0};
    int64_t unit = common_unit(dictionary);
    int64_t *multiples = unit > 1 ? RESERVE(&scratch, int64_t, dictionary->count) : dictionary->numbers;
    out->failed |= !multiples;
    for (uint32_t i = 0; multiples && unit > 1 && i < dictionary->count; i++)
        multiples[i] = dictionary->numbers[i] / unit;
    encode_number(out, (uint64_t)unit);
    if (multiples)
        ENCODE_ARRAY(out, multiples, dictionary->count, ARRAY_RISING);
    arena_free(&scratch);
}

void dictionary_encode(Bytes *out, const Dictionary *dictionary)
{
    encode_number(out, dictionary->count);
    if (dictionary->type == VALUE_TEXT)
        for (uint32_t i = 0; i < dictionary->count; i++)
            encode_text(out, dictionary->texts[i]);
    else
        encode_numbers(out, dictionary);
    encode_number(out, dictionary->gap_sizes != NULL);
    if (dictionary->gap_sizes)
        ENCODE_ARRAY(out, dictionary->gap_sizes, dictionary->count, ARRAY_PLAIN);
}

static const char UNSORTED[] = "a dictionary is out of order";

static void decode_texts(Decoder *in, Dictionary *dictionary)
{
    dictionary->count = decode_count(in, MAX_VALUES);
    const char **texts = dictionary->texts = DECODE_NEW(in, const char *, dictionary->count);
    for (uint32_t i = 0; decode_ok(in) && i < dictionary->count; i++) {
        texts[i] = decode_text(in);
        if (i && texts[i - 1] && texts[i])
            decode_require(in, strcmp(texts[i - 1], texts[i]) < 0, UNSORTED);
    }
}

VECTORISED static bool scale_rising(int64_t *numbers, size_t count, uint64_t unit)
{
    for (size_t i = 0; unit != 1 && i < count; i++)
        numbers[i] = (int64_t)((uint64_t)numbers[i] * unit);
    int64_t falls = 0;
    for (size_t i = 1; i < count; i++)
        falls |= numbers[i - 1] >= numbers[i];
    return !falls;
}

static void decode_numbers(Decoder *in, Dictionary *dictionary)
{
    dictionary->count = (uint32_t)decode_number(in, MAX_VALUES);
    uint64_t unit = decode_number(in, MICROSECONDS_PER_DAY);
    dictionary->numbers = DECODE_ARRAY(in, int64_t, dictionary->count, ARRAY_RISING);
    if (dictionary->numbers)
        decode_require(in, scale_rising(dictionary->numbers, dictionary->count, unit), UNSORTED);
}

void dictionary_decode(Decoder *in, ValueType type, Dictionary *dictionary)
{
    *dictionary = (Dictionary){.type = type};
    if (type == VALUE_TEXT)
        decode_texts(in, dictionary);
    else
        decode_numbers(in, dictionary);
    if (decode_number(in, 1))
        dictionary->gap_sizes = DECODE_ARRAY(in, uint32_t, dictionary->count, ARRAY_PLAIN);
}
