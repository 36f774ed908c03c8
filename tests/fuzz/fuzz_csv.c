#include "fuzz.h"

#include "table/csv_table.h"

/* Once against a schema, and once with inferred types. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int column_count = 0; column_count <= 4; column_count += 4) {
        Column columns[] = {{.name = "id", .type = VALUE_INTEGER},
                            {.name = "price", .type = VALUE_REAL},
                            {.name = "city", .type = VALUE_TEXT, .is_padded = true},
                            {.name = "placed", .type = VALUE_TIMESTAMP}};
        DeclaredTable declared = {.table = {.name = "t", .column_count = column_count, .columns = columns},
                                  .has_required_column = size % 2};
        LoadedTable loaded = {.table = declared.table};
        Error error;
        csv_read_file(fuzz_file(data, size), &(CsvDialect){0}, &declared, &loaded, NULL, &error);
        arena_free(&loaded.arena);
    }
    return 0;
}
