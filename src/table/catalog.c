#include "table/catalog.h"

#include <strings.h>

/* Searches structures that begin with their name. */
static int find_name(const void *items, int count, size_t item_size, const char *name)
{
    int found = NONE;
    for (int i = 0; i < count; i++) {
        const char *candidate = *(const char *const *)((const char *)items + (size_t)i * item_size);
        if (strcmp(candidate, name) == 0)
            return i;
        if (found == NONE && strcasecmp(candidate, name) == 0)
            found = i;
    }
    return found;
}

int catalog_find_table(const Catalog *catalog, const char *name)
{
    return find_name(catalog->tables, catalog->table_count, sizeof(Table), name);
}

int table_find_column(const Table *table, const char *name)
{
    return find_name(table->columns, table->column_count, sizeof(Column), name);
}

int key_position(const Key *key, int column)
{
    for (int position = 0; position < key->width; position++)
        if (key->columns[position] == column)
            return position;
    return NONE;
}

int table_key_of_column(const Table *table, int column)
{
    for (int key = 0; key < table->key_count; key++)
        if (key_position(&table->keys[key], column) != NONE)
            return key;
    return NONE;
}

int key_of_single_column(const Table *table, int column)
{
    for (int key = 0; key < table->key_count; key++)
        if (table->keys[key].width == 1 && table->keys[key].columns[0] == column)
            return key;
    return NONE;
}

uint64_t catalog_row_count(const Catalog *catalog)
{
    uint64_t rows = 0;
    for (int table = 0; table < catalog->table_count; table++)
        rows += catalog->tables[table].row_count;
    return rows;
}

static void encode_table(Bytes *out, const Table *table)
{
    encode_text(out, table->name);
    encode_number(out, table->row_count);
    encode_number(out, (uint64_t)table->column_count);
    for (const Column *column = table->columns; column < table->columns + table->column_count; column++) {
        encode_text(out, column->name);
        encode_number(out, column->type);
        encode_number(out, column->is_padded);
        encode_number(out, column->distinct_count);
        encode_number(out, column->null_count);
    }
    encode_number(out, (uint64_t)table->key_count);
    for (int k = 0; k < table->key_count; k++) {
        const Key *key = &table->keys[k];
        encode_number(out, (uint64_t)key->domain);
        encode_number(out, (uint64_t)key->width);
        for (int position = 0; position < key->width; position++)
            encode_number(out, (uint64_t)key->columns[position]);
    }
}

void catalog_encode(Bytes *out, const Catalog *catalog)
{
    encode_number(out, (uint64_t)catalog->domain_count);
    encode_number(out, (uint64_t)catalog->table_count);
    for (int table = 0; table < catalog->table_count; table++)
        encode_table(out, &catalog->tables[table]);
}

static void decode_column(Decoder *in, const Table *table, Column *column)
{
    column->name = decode_text(in);
    column->type = (ValueType)decode_number(in, VALUE_TYPE_COUNT - 1);
    column->is_padded = decode_number(in, 1);
    column->distinct_count = (uint32_t)decode_number(in, table->row_count);
    column->null_count = (uint32_t)decode_number(in, table->row_count - column->distinct_count);
}

static void decode_key(Decoder *in, const Catalog *catalog, const Table *table, Key *key)
{
    key->domain = (int)decode_number(in, INT32_MAX);
    key->width = (int)decode_number(in, MAX_KEY_WIDTH);
    decode_require(in, key->domain < catalog->domain_count && key->width > 0, "a key is malformed");
    for (int position = 0; position < key->width; position++) {
        key->columns[position] = (int)decode_number(in, (uint64_t)table->column_count - 1);
        decode_require(in, key_position(key, key->columns[position]) == position, "a key repeats a column");
    }
}

static void decode_table(Decoder *in, const Catalog *catalog, Table *table)
{
    table->name = decode_text(in);
    table->row_count = (uint32_t)decode_number(in, MAX_ROWS);
    table->column_count = (int)decode_count(in, MAX_COLUMNS);
    decode_require(in, table->column_count > 0, "a table has no columns");
    table->columns = DECODE_NEW(in, Column, table->column_count);
    for (int column = 0; decode_ok(in) && column < table->column_count; column++)
        decode_column(in, table, &table->columns[column]);
    table->key_count = (int)decode_count(in, MAX_KEYS);
    table->keys = DECODE_NEW(in, Key, table->key_count);
    for (int key = 0; decode_ok(in) && key < table->key_count; key++)
        decode_key(in, catalog, table, &table->keys[key]);
}

typedef struct {
    int width;
    ValueType types[MAX_KEY_WIDTH];
} DomainShape;

static void check_key_shape(Decoder *in, const Table *table, const Key *key, DomainShape *shape)
{
    bool first = !shape->width;
    decode_require(in, first || shape->width == key->width, "keys of one domain differ in width");
    shape->width = key->width;
    for (int position = 0; position < key->width; position++) {
        ValueType type = table->columns[key->columns[position]].type;
        decode_require(in, first || value_types_match(shape->types[position], type), "a key has the wrong type");
        shape->types[position] = type;
    }
}

static void check_domains(Decoder *in, const Catalog *catalog)
{
    DomainShape *shapes = DECODE_NEW(in, DomainShape, catalog->domain_count);
    for (int t = 0; decode_ok(in) && t < catalog->table_count; t++) {
        const Table *table = &catalog->tables[t];
        for (int key = 0; key < table->key_count; key++)
            check_key_shape(in, table, &table->keys[key], &shapes[table->keys[key].domain]);
    }
    for (int domain = 0; decode_ok(in) && domain < catalog->domain_count; domain++)
        decode_require(in, shapes[domain].width > 0, "a domain has no key");
}

void catalog_decode(Decoder *in, void *object)
{
    Catalog *catalog = object;
    catalog->domain_count = (int)decode_count(in, MAX_TABLES * MAX_KEYS);
    catalog->table_count = (int)decode_count(in, MAX_TABLES);
    catalog->tables = DECODE_NEW(in, Table, catalog->table_count);
    for (int table = 0; decode_ok(in) && table < catalog->table_count; table++)
        decode_table(in, catalog, &catalog->tables[table]);
    check_domains(in, catalog);
}

bool catalog_copy(Arena *arena, const Catalog *catalog, Catalog *copy)
{
    Bytes bytes = {0};
    catalog_encode(&bytes, catalog);
    bool ok = !bytes.failed;
    if (ok) {
        Decoder in = {.at = (uint8_t *)bytes.data, .end = (uint8_t *)bytes.data + bytes.size, .arena = arena};
        catalog_decode(&in, copy);
        ok = decode_ok(&in);
    }
    bytes_free(&bytes);
    return ok;
}
