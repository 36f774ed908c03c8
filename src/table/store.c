#include "table/store.h"

#include "base/parallel.h"
#include "base/vector.h"

static SectionName column_section(int table, int column)
{
    return section_name("column/%d/%d", table, column);
}

typedef struct {
    const Table *table;
    const ColumnData *columns;
    Bytes *sections;
} Encoding;

static bool encode_column(void *context, size_t index, Error *error)
{
    const Encoding *encoding = context;
    Bytes *out = &encoding->sections[index];
    dictionary_encode(out, &encoding->columns[index].dictionary);
    ENCODE_ARRAY(out, encoding->columns[index].codes, encoding->table->row_count, ARRAY_PLAIN);
    return !out->failed || error_memory(error);
}

bool store_write_table(ContainerWriter *writer, int index, const Table *table, const ColumnData *columns, Error *error)
{
    Arena scratch = {0};
    Encoding encoding = {table, columns, NEW(&scratch, Bytes, table->column_count)};
    if (!encoding.sections)
        return error_memory(error);
    bool ok = parallel_for((size_t)table->column_count, encode_column, &encoding, error);
    for (int column = 0; column < table->column_count; column++) {
        ok = ok && container_add(writer, column_section(index, column), &encoding.sections[column], error);
        bytes_free(&encoding.sections[column]);
    }
    arena_free(&scratch);
    return ok;
}

bool store_write_catalog(ContainerWriter *writer, const Catalog *catalog, Error *error)
{
    Bytes section = {0};
    catalog_encode(&section, catalog);
    return container_add(writer, section_name("catalog"), &section, error);
}

typedef struct {
    Store *store;
    int table, column;
    const Container *container;
} ColumnLoad;

static void decode_column(Decoder *in, void *object)
{
    const ColumnLoad *load = object;
    const Table *table = &load->store->catalog.tables[load->table];
    const Column *column = &table->columns[load->column];
    ColumnData *data = &load->store->columns[load->table][load->column];
    dictionary_decode(in, column->type, &data->dictionary);
    decode_require(in, data->dictionary.count == column->distinct_count && !data->dictionary.gap_sizes,
                   "a dictionary does not match the catalog");
    data->codes = DECODE_ARRAY(in, uint32_t, table->row_count, ARRAY_PLAIN);
    if (data->codes)
        decode_require(in, array_maximum(data->codes, table->row_count) <= data->dictionary.count,
                       "a code is not in its dictionary");
}

static bool load_column(void *context, size_t index, Error *error)
{
    ColumnLoad *load = (ColumnLoad *)context + index;
    Arena arena = {0};
    bool ok =
        container_read(load->container, column_section(load->table, load->column), &arena, decode_column, load, error);
    arena_adopt(&load->store->arena, &arena);
    return ok;
}

static bool load_columns(Store *store, const Container *container, Error *error)
{
    const Catalog *catalog = &store->catalog;
    size_t count = 0;
    for (int table = 0; table < catalog->table_count; table++)
        count += (size_t)catalog->tables[table].column_count;
    ColumnLoad *loads = NEW(&store->arena, ColumnLoad, count);
    store->columns = NEW(&store->arena, ColumnData *, catalog->table_count);
    if (!loads || !store->columns)
        return error_memory(error);
    ColumnLoad *next = loads;
    for (int table = 0; table < catalog->table_count; table++) {
        store->columns[table] = NEW(&store->arena, ColumnData, catalog->tables[table].column_count);
        if (!store->columns[table])
            return error_memory(error);
        for (int column = 0; column < catalog->tables[table].column_count; column++)
            *next++ = (ColumnLoad){store, table, column, container};
    }
    return parallel_for(count, load_column, loads, error);
}

bool store_load(Store *store, const char *path, Error *error)
{
    *store = (Store){0};
    Container container;
    if (!container_open(&container, path, CONTAINER_TABLES, error))
        return false;
    store->file_size = container.size;
    store->checksum = container.checksum;
    bool ok =
        container_read(&container, section_name("catalog"), &store->arena, catalog_decode, &store->catalog, error) &&
        load_columns(store, &container, error);
    container_close(&container);
    return ok;
}

void store_free(Store *store)
{
    arena_free(&store->arena);
}
