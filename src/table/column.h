/* A column in memory: a complete dictionary and one code per row, and how raw values become one. */
#ifndef SSPN_TABLE_COLUMN_H
#define SSPN_TABLE_COLUMN_H

#include "table/dictionary.h"

typedef struct {
    Dictionary dictionary;
    uint32_t *codes; /* 0 is NULL */
} ColumnData;

/* Consecutive raw values of one column. */
typedef struct {
    uint32_t count;
    const int64_t *numbers;
    const char *const *texts; /* instead of numbers */
    const bool *is_null;      /* NULL when there are no NULLs */
} ColumnChunk;

/* Builds the column that has the chunks' values in order. It shares no memory with them. */
bool column_build(Arena *arena, ValueType type, const ColumnChunk *chunks, size_t chunk_count, ColumnData *column);

/* Unites complete dictionaries of comparable types. `translations[i][code]` is then the united code for a code of
 * `dictionaries[i]`; NULL stays 0. */
bool column_unite_dictionaries(Arena *arena, const Dictionary *const *dictionaries, size_t count, Dictionary *united,
                               uint32_t **translations);

#endif
