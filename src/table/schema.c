#include "table/schema.h"

#include <strings.h>

enum { WIDEST_EXACT_PRECISION = 18 };

static bool copy_name(Schema *schema, const char **name)
{
    *name = arena_text(&schema->arena, *name, strlen(*name));
    return *name;
}

DeclaredTable *schema_find_table(const Schema *schema, const char *name)
{
    for (int i = 0; i < schema->table_count; i++)
        if (strcasecmp(schema->tables[i].table.name, name) == 0)
            return &schema->tables[i];
    return NULL;
}

DeclaredTable *schema_add_table(Schema *schema, const char *name, Error *error)
{
    if (schema_find_table(schema, name)) {
        error_format(error, "there are two tables named \"%s\"; rename one or leave it out", name);
        return NULL;
    }
    if (schema->table_count == MAX_TABLES) {
        error_format(error, "more than %d tables", MAX_TABLES);
        return NULL;
    }
    DeclaredTable *tables = arena_extend(&schema->arena, schema->tables, (size_t)schema->table_count, sizeof *tables);
    if (!tables || !copy_name(schema, &name)) {
        error_memory(error);
        return NULL;
    }
    schema->tables = tables;
    tables[schema->table_count].table.name = name;
    return &tables[schema->table_count++];
}

Column *schema_add_column(Schema *schema, DeclaredTable *declared, const char *name, Error *error)
{
    Table *table = &declared->table;
    int same = table_find_column(table, name);
    if (same != NONE && strcmp(table->columns[same].name, name) == 0) {
        error_format(error, "table \"%s\" has two columns named \"%s\"", table->name, name);
        return NULL;
    }
    if (table->column_count == MAX_COLUMNS) {
        error_format(error, "table \"%s\" has more than %d columns", table->name, MAX_COLUMNS);
        return NULL;
    }
    Column *columns = arena_extend(&schema->arena, table->columns, (size_t)table->column_count, sizeof *columns);
    if (!columns || !copy_name(schema, &name)) {
        error_memory(error);
        return NULL;
    }
    table->columns = columns;
    columns[table->column_count] = (Column){.name = name, .type = VALUE_TEXT};
    return &columns[table->column_count++];
}

bool schema_copy_names(Schema *schema, ColumnList *list)
{
    bool ok = copy_name(schema, &list->table);
    for (int i = 0; i < list->width; i++)
        ok = ok && copy_name(schema, &list->columns[i]);
    return ok;
}

bool schema_add_link(Schema *schema, const Link *link, Error *error)
{
    Link copy = *link;
    Link *links = arena_extend(&schema->arena, schema->links, (size_t)schema->link_count, sizeof *links);
    if (!links || !schema_copy_names(schema, &copy.ends[0]) || !schema_copy_names(schema, &copy.ends[1]))
        return error_memory(error);
    schema->links = links;
    links[schema->link_count++] = copy;
    return true;
}

void schema_free(Schema *schema)
{
    arena_free(&schema->arena);
}

static bool is_one_of(const char *name, const char *words)
{
    size_t length = strlen(name);
    for (const char *at = words; *at; at += strspn(at, " ")) {
        size_t word = strcspn(at, " ");
        if (word == length && strncasecmp(at, name, length) == 0)
            return true;
        at += word;
    }
    return false;
}

void column_set_sql_type(Column *column, const char *name, int precision, int scale)
{
    static const char *const NAMES[VALUE_TYPE_COUNT] = {
        [VALUE_INTEGER] = "int2 int4 int8 serial serial2 serial4 serial8 smallserial bigserial oid tinyint mediumint",
        [VALUE_REAL] = "float4 float8 numeric double number",
        [VALUE_BOOLEAN] = "bool",
        [VALUE_TEXT] = "",
        [VALUE_DATE] = "date",
        [VALUE_TIME] = "time timetz",
        [VALUE_TIMESTAMP] = "timestamp timestamptz datetime",
    };
    column->type = VALUE_TEXT;
    column->is_padded = is_one_of(name, "bpchar");
    for (ValueType type = 0; type < VALUE_TYPE_COUNT; type++)
        if (is_one_of(name, NAMES[type]))
            column->type = type;
    if (is_one_of(name, "numeric number") && precision > 0 && precision <= WIDEST_EXACT_PRECISION && scale <= 0)
        column->type = VALUE_INTEGER;
}
