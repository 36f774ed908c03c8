#include "stages/ingesting.h"

#include "base/hash.h"
#include "sql/ddl.h"
#include "sql/joins.h"
#include "sql/print.h"
#include "table/csv_directory.h"
#include "table/database.h"

typedef struct {
    const IngestSettings *settings;
    IngestConfig config;
    Database database;
    Schema schema;
    Workload workload;
    Arena arena;
    Catalog catalog;
} Ingesting;

static bool read_rows(Stage *stage, Ingesting *ingesting, const DeclaredTable *declared, LoadedTable *loaded,
                      Error *error)
{
    const IngestSettings *settings = ingesting->settings;
    const char *name = declared->table.name;
    CsvDialect dialect = {.strict = settings->strict};
    if (!ingest_config_dialect(&ingesting->config, &loaded->arena, name, &dialect, error) ||
        !ingest_config_select_columns(&ingesting->config, &loaded->arena, &declared->table, &loaded->table, error))
        return false;
    if (settings->postgres) {
        bool ok = database_read_table(&ingesting->database, declared, loaded, &stage->progress, error);
        stage_record_input(stage, "rows", name, loaded->size, loaded->checksum);
        return ok;
    }
    const char *path = dialect.file ? arena_format(&loaded->arena, "%s/%s", settings->data, dialect.file)
                                    : csv_directory_find(&loaded->arena, settings->data, name, error);
    if (!path)
        return dialect.file && error_memory(error);
    if (!csv_read_file(path, &dialect, declared, loaded, &stage->progress, error))
        return false;
    stage_record_input(stage, "rows", path, loaded->size, loaded->checksum);
    return true;
}

static void report_inferred(Stage *stage, const Table *table)
{
    Bytes text = {0};
    bytes_append_text(&text, "inferred: CREATE TABLE ");
    print_name(&text, table->name);
    for (int column = 0; column < table->column_count; column++) {
        bytes_append_text(&text, column ? ", " : " (");
        print_name(&text, table->columns[column].name);
        bytes_format(&text, " %s", value_type_name(table->columns[column].type));
    }
    bytes_append_text(&text, ");");
    if (!text.failed)
        stage->progress.notice(&stage->progress, text.data);
    bytes_free(&text);
}

static bool ingest_table(Stage *stage, Ingesting *ingesting, const DeclaredTable *declared, ContainerWriter *writer,
                         Error *error)
{
    Catalog *catalog = &ingesting->catalog;
    LoadedTable loaded = {0};
    Catalog copy;
    bool ok = read_rows(stage, ingesting, declared, &loaded, error) &&
              store_write_table(writer, catalog->table_count, &loaded.table, loaded.columns, error) &&
              (catalog_copy(&ingesting->arena, &(Catalog){.table_count = 1, .tables = &loaded.table}, &copy) ||
               error_memory(error));
    if (ok)
        catalog->tables[catalog->table_count++] = copy.tables[0];
    if (ok && !declared->table.column_count)
        report_inferred(stage, &loaded.table);
    arena_free(&loaded.arena);
    return ok;
}

/* A query that cannot be read names no keys, which is worth a warning but is no failure. */
static bool add_workload_joins(Stage *stage, Ingesting *ingesting, Error *error)
{
    Workload *workload = &ingesting->workload;
    if (!workload_parse(workload, &ingesting->catalog, error))
        return false;
    size_t refused = 0;
    const char *first = NULL;
    for (const WorkloadEntry *entry = workload->entries; entry < workload->entries + workload->count; entry++) {
        refused += entry->refusal != NULL;
        first = first ? first : entry->refusal;
    }
    if (refused && refused == workload->count)
        return error_set(error, "--joins-from: no query could be read; the first: %s", first);
    if (refused)
        progress_notice(&stage->progress,
                        "--joins-from: %zu of %zu queries could not be read and name no keys; the first: %s", refused,
                        workload->count, first);
    return joins_add_links(&ingesting->schema, workload, error);
}

static json_t *describe_table(const Table *table)
{
    json_t *columns = json_array();
    json_t *keys = json_array();
    for (const Column *column = table->columns; column < table->columns + table->column_count; column++)
        json_push(&columns, json_pack("{s:o, s:s, s:I, s:I}", "name", json_text(column->name), "type",
                                      value_type_name(column->type), "distinct", (json_int_t)column->distinct_count,
                                      "nulls", (json_int_t)column->null_count));
    for (int key = 0; key < table->key_count; key++) {
        json_t *names = json_array();
        for (int position = 0; position < table->keys[key].width; position++)
            json_push(&names, json_text(table->columns[table->keys[key].columns[position]].name));
        json_push(&keys, json_pack("{s:o, s:i}", "columns", names, "domain", table->keys[key].domain));
    }
    return json_pack("{s:o, s:I, s:o, s:o}", "name", json_text(table->name), "rows", (json_int_t)table->row_count,
                     "columns", columns, "keys", keys);
}

static bool write_tables(Stage *stage, ContainerWriter *writer, void *context, Error *error)
{
    Ingesting *ingesting = context;
    Schema *schema = &ingesting->schema;
    Catalog *catalog = &ingesting->catalog;
    catalog->tables = NEW(&ingesting->arena, Table, schema->table_count);
    if (!catalog->tables)
        return error_memory(error);
    for (const DeclaredTable *declared = schema->tables; declared < schema->tables + schema->table_count; declared++)
        if (ingest_config_keeps_table(&ingesting->config, declared->table.name) &&
            !ingest_table(stage, ingesting, declared, writer, error))
            return false;
    if (!catalog->table_count)
        return error_set(error, "there is no table to read");
    if (!add_workload_joins(stage, ingesting, error) ||
        !schema_derive_keys(schema, &ingesting->arena, catalog, &stage->progress, error))
        return false;
    if (!catalog->domain_count && catalog->table_count > 1)
        progress_notice(
            &stage->progress,
            "no join keys, so a model will assume uniform joins; declare foreign keys or give --joins-from");
    json_t *tables = json_array();
    for (int table = 0; table < catalog->table_count; table++)
        json_push(&tables, describe_table(&catalog->tables[table]));
    json_put(&stage->details, "tables", tables);
    return store_write_catalog(writer, catalog, error);
}

static bool read_schema(Stage *stage, Ingesting *ingesting, Error *error)
{
    const IngestSettings *settings = ingesting->settings;
    if (settings->postgres)
        return database_open(&ingesting->database, settings->postgres, error) &&
               database_read_schema(&ingesting->database, &ingesting->schema, &stage->progress, error);
    if (!settings->schema)
        return csv_directory_declare(&ingesting->schema, settings->data, error);
    Bytes text = {0};
    bool ok = input_load(settings->schema, &text, error) &&
              ddl_read_text(&ingesting->schema, text.data, settings->schema, error);
    stage_record_input(stage, "schema", settings->schema, text.size, hash_bytes(text.data, text.size));
    bytes_free(&text);
    return ok;
}

static bool read_definitions(Stage *stage, Ingesting *ingesting, Error *error)
{
    const IngestSettings *settings = ingesting->settings;
    if (settings->postgres ? settings->data || settings->schema : !settings->data)
        return stage_usage_error(stage, error, "give either --data, with or without --schema, or --postgres");
    bool ok = read_schema(stage, ingesting, error) && ingest_config_load(&ingesting->config, settings->config, error) &&
              ingest_config_check(&ingesting->config, &ingesting->schema, error) &&
              (!settings->joins_from || workload_read_file(&ingesting->workload, settings->joins_from, error));
    if (ok && settings->joins_from)
        stage_record_input(stage, "joins", settings->joins_from, ingesting->workload.size,
                           ingesting->workload.checksum);
    json_put(&stage->parameters, "config", ingesting->config.root ? json_incref(ingesting->config.root) : json_null());
    json_put(&stage->parameters, "strict", json_boolean(settings->strict));
    return ok;
}

bool ingesting_run(Stage *stage, void *settings, Error *error)
{
    Ingesting ingesting = {.settings = settings};
    bool ok = read_definitions(stage, &ingesting, error) &&
              stage_write_binary(stage, ingesting.settings->out, CONTAINER_TABLES, write_tables, &ingesting, error);
    database_close(&ingesting.database);
    ingest_config_free(&ingesting.config);
    schema_free(&ingesting.schema);
    workload_free(&ingesting.workload);
    arena_free(&ingesting.arena);
    return ok;
}
