/* What every binary file knows about the database: names, types, sizes and join keys. */
#ifndef SSPN_TABLE_CATALOG_H
#define SSPN_TABLE_CATALOG_H

#include "base/codec.h"
#include "table/value.h"

enum { MAX_TABLES = 10000, MAX_COLUMNS = 1600, MAX_KEYS = 64, MAX_KEY_WIDTH = 8 };
#define MAX_ROWS (UINT32_C(1) << 31)

typedef struct {
    const char *name;
    ValueType type;
    bool is_padded; /* CHAR(n): trailing blanks do not count */
    uint32_t distinct_count, null_count;
} Column;

/* Columns that a table joins on together. Keys that can join share a domain, and list their columns in step. */
typedef struct {
    int domain;
    int width;
    int columns[MAX_KEY_WIDTH];
} Key;

typedef struct {
    const char *name;
    uint32_t row_count;
    int column_count, key_count;
    Column *columns;
    Key *keys;
} Table;

typedef struct {
    int table_count, domain_count;
    Table *tables;
} Catalog;

/* An exact match wins over one that ignores case. NONE if there is neither. */
int catalog_find_table(const Catalog *catalog, const char *name);
int table_find_column(const Table *table, const char *name);

/* The first key that has the column, or NONE. */
int table_key_of_column(const Table *table, int column);
/* The key that is just this column, or NONE. */
int key_of_single_column(const Table *table, int column);
/* The column's place in the key, or NONE. */
int key_position(const Key *key, int column);
uint64_t catalog_row_count(const Catalog *catalog);

/* Copies everything, so that the copy outlives the original. */
bool catalog_copy(Arena *arena, const Catalog *catalog, Catalog *copy);
void catalog_encode(Bytes *out, const Catalog *catalog);
/* A SectionDecoder for a Catalog. */
void catalog_decode(Decoder *in, void *object);

#endif
