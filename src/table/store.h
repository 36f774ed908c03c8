/* The column store: all tables in memory, and their file. */
#ifndef SSPN_TABLE_STORE_H
#define SSPN_TABLE_STORE_H

#include "base/container.h"
#include "table/catalog.h"
#include "table/column.h"

typedef struct {
    Arena arena;
    Catalog catalog;
    ColumnData **columns;         /* [table][column] */
    uint64_t file_size, checksum; /* of the file it was loaded from */
} Store;

/* Whatever the result, store_free must follow. */
bool store_load(Store *store, const char *path, Error *error);
void store_free(Store *store);

/* A file is written a table at a time, so that only one need be in memory; the catalog comes last. */
bool store_write_table(ContainerWriter *writer, int index, const Table *table, const ColumnData *columns, Error *error);
bool store_write_catalog(ContainerWriter *writer, const Catalog *catalog, Error *error);

#endif
