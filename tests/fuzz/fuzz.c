#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_TABLES = 4, MOST_COLUMNS = 6 };

const char *fuzz_file(const uint8_t *data, size_t size)
{
    static int descriptor = NONE;
    static char path[32];
    if (descriptor == NONE)
        descriptor = memfd_create("input", 0);
    if (ftruncate(descriptor, 0) || pwrite(descriptor, data, size, 0) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return path;
}

static void add_filters(Query *query)
{
    static const char *const VALUES[VALUE_TYPE_COUNT] = {"3",          "40.5",  "true",      "L%a",
                                                         "2019-06-01", "12:00", "2020-06-01"};
    const Table *table = query_table(query, 0);
    Filter *either = filter_junction(query->arena, FILTER_OR);
    Error error;
    for (int column = 0; either && column < MIN(table->column_count, MOST_COLUMNS); column++) {
        ValueType type = table->columns[column].type;
        Filter *test = filter_test(query->arena, (ColumnReference){0, column}, &table->columns[column],
                                   type == VALUE_TEXT ? FILTER_LIKE : FILTER_GREATER_EQUAL,
                                   (Literal){.text = VALUES[type]}, &error);
        if (test && column % 3)
            filter_append(either, test);
        else if (test)
            query_add_filter(query, test, &error);
    }
    if (either && either->children)
        query_add_filter(query, either, &error);
}

void fuzz_queries(const Catalog *catalog, QueryVisitor *visit, void *context)
{
    for (int index = 0; index < MIN(catalog->table_count, MOST_TABLES); index++) {
        Arena arena = {0};
        Query query = {.arena = &arena, .catalog = catalog};
        Error error;
        if (query_add_relation(&query, catalog->tables[index].name, NULL, &error)) {
            const Table *table = query_table(&query, 0);
            add_filters(&query);
            visit(&query, context);
            for (int key = 0; key < MIN(table->key_count, 3) && query_add_relation(&query, table->name, NULL, &error);
                 key++) {
                for (const int *column = table->keys[key].columns;
                     column < table->keys[key].columns + table->keys[key].width; column++)
                    query_add_equality(&query, (ColumnReference){0, *column}, (ColumnReference){key + 1, *column},
                                       &error);
                visit(&query, context);
            }
        }
        arena_free(&arena);
    }
}
