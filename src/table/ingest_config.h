/* The --config file of sspn-ingest (docs/data.md): CSV dialects, and which tables and columns to keep. */
#ifndef SSPN_TABLE_INGEST_CONFIG_H
#define SSPN_TABLE_INGEST_CONFIG_H

#include "base/json.h"
#include "table/csv_dialect.h"
#include "table/schema.h"

typedef struct {
    const char *path;
    json_t *root; /* NULL without a file */
} IngestConfig;

/* `path` may be NULL. Whatever the result, ingest_config_free must follow. */
bool ingest_config_load(IngestConfig *config, const char *path, Error *error);
void ingest_config_free(IngestConfig *config);
/* Refuses names of tables that the schema lacks. */
bool ingest_config_check(const IngestConfig *config, const Schema *schema, Error *error);

bool ingest_config_keeps_table(const IngestConfig *config, const char *table);
/* Sets `kept` to the table with only its wanted columns. */
bool ingest_config_select_columns(const IngestConfig *config, Arena *arena, const Table *table, Table *kept,
                                  Error *error);
/* The table's own settings over the general ones. The dialect points into the config and `arena`. */
bool ingest_config_dialect(const IngestConfig *config, Arena *arena, const char *table, CsvDialect *dialect,
                           Error *error);

#endif
