#include "table/column.h"

#include <stdlib.h>

#include "base/group.h"
#include "base/hash.h"

#define SIGN_BIT BIT(63)

typedef struct {
    Arena *arena;
    Arena scratch;
    const ColumnChunk *chunks, *end;
    size_t row_count;
    ColumnData *column;
} Builder;

static bool is_null(const ColumnChunk *chunk, uint32_t row)
{
    return chunk->is_null && chunk->is_null[row];
}

/* For values that lie close together: mark each in a bitmap, and a value's code is the number of marks up to it. */
VECTORISED static bool build_dense(Builder *builder, int64_t least, uint64_t range)
{
    size_t words = range / 64 + 1;
    uint64_t *marks = NEW(&builder->scratch, uint64_t, words);
    uint32_t *marks_before = RESERVE(&builder->scratch, uint32_t, words);
    if (!marks || !marks_before)
        return false;
    for (const ColumnChunk *chunk = builder->chunks; chunk < builder->end; chunk++)
        for (uint32_t row = 0; row < chunk->count; row++) {
            uint64_t offset = (uint64_t)chunk->numbers[row] - (uint64_t)least;
            if (!is_null(chunk, row))
                marks[offset / 64] |= BIT(offset % 64);
        }
    Dictionary *dictionary = &builder->column->dictionary;
    for (size_t word = 0; word < words; word++) {
        marks_before[word] = dictionary->count;
        dictionary->count += (uint32_t)bit_count(marks[word]);
    }
    int64_t *number = dictionary->numbers = RESERVE(builder->arena, int64_t, dictionary->count);
    if (!number)
        return false;
    for (size_t word = 0; word < words; word++)
        FOR_EACH_BIT (bit, marks[word])
            *number++ = least + (int64_t)(64 * word + bit);
    uint32_t *code = builder->column->codes;
    for (const ColumnChunk *chunk = builder->chunks; chunk < builder->end; chunk++)
        for (uint32_t row = 0; row < chunk->count; row++, code++) {
            uint64_t offset = (uint64_t)chunk->numbers[row] - (uint64_t)least;
            if (!is_null(chunk, row))
                *code = marks_before[offset / 64] + (uint32_t)bit_count(marks[offset / 64] << (63 - offset % 64));
        }
    return true;
}

static bool build_sparse(Builder *builder)
{
    uint64_t *keys = RESERVE(&builder->scratch, uint64_t, builder->row_count);
    uint32_t *rows = RESERVE(&builder->scratch, uint32_t, builder->row_count);
    if (!keys || !rows)
        return false;
    size_t count = 0;
    uint32_t position = 0;
    for (const ColumnChunk *chunk = builder->chunks; chunk < builder->end; chunk++)
        for (uint32_t row = 0; row < chunk->count; row++, position++)
            if (!is_null(chunk, row)) {
                keys[count] = (uint64_t)chunk->numbers[row] ^ SIGN_BIT;
                rows[count++] = position;
            }
    if (!sort_keys(keys, rows, count))
        return false;
    uint32_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t number = keys[i] ^ SIGN_BIT;
        if (!distinct || keys[distinct - 1] != number)
            keys[distinct++] = number;
        builder->column->codes[rows[i]] = distinct;
    }
    builder->column->dictionary.count = distinct;
    builder->column->dictionary.numbers = COPY(builder->arena, int64_t, keys, distinct);
    return builder->column->dictionary.numbers;
}

static bool build_numbers(Builder *builder)
{
    int64_t least = INT64_MAX;
    int64_t most = INT64_MIN;
    for (const ColumnChunk *chunk = builder->chunks; chunk < builder->end; chunk++)
        for (uint32_t row = 0; row < chunk->count; row++)
            if (!is_null(chunk, row)) {
                least = MIN(least, chunk->numbers[row]);
                most = MAX(most, chunk->numbers[row]);
            }
    uint64_t range = (uint64_t)most - (uint64_t)least;
    bool dense = least <= most && range / 64 <= builder->row_count;
    return dense ? build_dense(builder, least, range) : build_sparse(builder);
}

typedef struct {
    const char *text;
    uint32_t arrival; /* from 1, in order of first appearance */
} DistinctText;

static int compare_texts(const void *a, const void *b)
{
    return strcmp(((const DistinctText *)a)->text, ((const DistinctText *)b)->text);
}

/* Lists the distinct texts and sets each row's code to its text's arrival. */
static DistinctText *find_distinct_texts(Builder *builder, uint32_t *count)
{
    size_t mask = bits_below(bit_width(builder->row_count + builder->row_count / 2));
    uint32_t *table = NEW(&builder->scratch, uint32_t, mask + 1);
    DistinctText *distinct = RESERVE(&builder->scratch, DistinctText, builder->row_count);
    if (!table || !distinct)
        return NULL;
    uint32_t *code = builder->column->codes;
    for (const ColumnChunk *chunk = builder->chunks; chunk < builder->end; chunk++)
        for (uint32_t row = 0; row < chunk->count; row++, code++) {
            if (is_null(chunk, row))
                continue;
            size_t at = hash_text(chunk->texts[row]) & mask;
            while (table[at] && strcmp(distinct[table[at] - 1].text, chunk->texts[row]) != 0)
                at = (at + 1) & mask;
            if (!table[at]) {
                table[at] = ++*count;
                distinct[*count - 1] = (DistinctText){chunk->texts[row], *count};
            }
            *code = table[at];
        }
    return distinct;
}

static bool build_texts(Builder *builder)
{
    Dictionary *dictionary = &builder->column->dictionary;
    DistinctText *distinct = find_distinct_texts(builder, &dictionary->count);
    uint32_t *code_of_arrival = NEW(&builder->scratch, uint32_t, (size_t)dictionary->count + 1);
    dictionary->texts = RESERVE(builder->arena, const char *, dictionary->count);
    if (!distinct || !code_of_arrival || !dictionary->texts)
        return false;
    qsort(distinct, dictionary->count, sizeof *distinct, compare_texts);
    for (uint32_t i = 0; i < dictionary->count; i++) {
        code_of_arrival[distinct[i].arrival] = i + 1;
        dictionary->texts[i] = arena_text(builder->arena, distinct[i].text, strlen(distinct[i].text));
        if (!dictionary->texts[i])
            return false;
    }
    for (size_t row = 0; row < builder->row_count; row++)
        builder->column->codes[row] = code_of_arrival[builder->column->codes[row]];
    return true;
}

bool column_build(Arena *arena, ValueType type, const ColumnChunk *chunks, size_t chunk_count, ColumnData *column)
{
    Builder builder = {.arena = arena, .chunks = chunks, .end = chunks + chunk_count, .column = column};
    for (size_t chunk = 0; chunk < chunk_count; chunk++)
        builder.row_count += chunks[chunk].count;
    *column = (ColumnData){.dictionary.type = type, .codes = NEW(arena, uint32_t, builder.row_count)};
    bool ok = column->codes && (type == VALUE_TEXT ? build_texts(&builder) : build_numbers(&builder));
    arena_free(&builder.scratch);
    return ok;
}

static const int64_t *integers_as_reals(Arena *arena, const Dictionary *dictionary)
{
    int64_t *reals = RESERVE(arena, int64_t, dictionary->count);
    for (uint32_t i = 0; reals && i < dictionary->count; i++)
        reals[i] = value_from_real((double)dictionary->numbers[i]);
    return reals;
}

/* Each dictionary follows one NULL, so that its stretch of the resulting codes is its translation. */
static ColumnChunk *chunk_dictionaries(Arena *scratch, const Dictionary *const *dictionaries, size_t count,
                                       ValueType type)
{
    static const int64_t NUMBER = 0;
    static const bool IS_NULL = true;
    ColumnChunk *chunks = NEW(scratch, ColumnChunk, 2 * count);
    for (size_t i = 0; chunks && i < count; i++) {
        const Dictionary *dictionary = dictionaries[i];
        bool widen = type == VALUE_REAL && dictionary->type == VALUE_INTEGER;
        const int64_t *numbers = widen ? integers_as_reals(scratch, dictionary) : dictionary->numbers;
        if (widen && !numbers)
            return NULL;
        chunks[2 * i] = (ColumnChunk){.count = 1, .numbers = &NUMBER, .is_null = &IS_NULL};
        chunks[2 * i + 1] = (ColumnChunk){.count = dictionary->count, .numbers = numbers, .texts = dictionary->texts};
    }
    return chunks;
}

bool column_unite_dictionaries(Arena *arena, const Dictionary *const *dictionaries, size_t count, Dictionary *united,
                               uint32_t **translations)
{
    ValueType type = dictionaries[0]->type;
    for (size_t i = 1; i < count; i++)
        type = MAX(type, dictionaries[i]->type); /* of two comparable types, the later is the wider */
    Arena scratch = {0};
    ColumnData column;
    const ColumnChunk *chunks = chunk_dictionaries(&scratch, dictionaries, count, type);
    bool ok = chunks && column_build(arena, type, chunks, 2 * count, &column);
    arena_free(&scratch);
    if (!ok)
        return false;
    *united = column.dictionary;
    for (size_t i = 0; i < count; i++) {
        translations[i] = column.codes;
        column.codes += dictionaries[i]->count + 1;
    }
    return true;
}
