#include "fuzz.h"

#include "base/input.h"
#include "sql/ddl.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes text = {0};
    Schema schema = {0};
    Error error;
    if (input_load(fuzz_file(data, size), &text, &error) && ddl_read_text(&schema, text.data, "fuzz", &error)) {
        Catalog catalog = {.table_count = schema.table_count, .tables = NEW(&schema.arena, Table, schema.table_count)};
        Catalog copy;
        for (int table = 0; table < schema.table_count; table++)
            catalog.tables[table] = schema.tables[table].table;
        /* Whatever ingest would write, the loader must accept. */
        if (schema_derive_keys(&schema, &schema.arena, &catalog, NULL, &error) &&
            !catalog_copy(&schema.arena, &catalog, &copy))
            __builtin_trap();
    }
    schema_free(&schema);
    bytes_free(&text);
    return 0;
}
