#include "table/ingest_config.h"

#include <strings.h>

bool ingest_config_load(IngestConfig *config, const char *path, Error *error)
{
    *config = (IngestConfig){path, path ? json_file_load(path, error) : NULL};
    return !path || config->root;
}

void ingest_config_free(IngestConfig *config)
{
    json_decref(config->root);
}

bool ingest_config_check(const IngestConfig *config, const Schema *schema, Error *error)
{
    static const char *const SECTIONS[] = {"keep", "tables"};
    for (size_t i = 0; i < LENGTH(SECTIONS); i++) {
        json_t *section = json_object_get(config->root, SECTIONS[i]);
        const char *name;
        json_t *entry;
        if (section && !json_is_object(section))
            return error_set(error, "%s: \"%s\" must be an object with one entry per table", config->path, SECTIONS[i]);
        json_object_foreach (section, name, entry)
            if (!schema_find_table(schema, name))
                return error_set(error, "%s: \"%s\" names the unknown table \"%s\"", config->path, SECTIONS[i], name);
    }
    return true;
}

static json_t *table_entry(const IngestConfig *config, const char *section, const char *table)
{
    const char *name;
    json_t *entry;
    json_object_foreach (json_object_get(config->root, section), name, entry)
        if (strcasecmp(name, table) == 0)
            return entry;
    return NULL;
}

bool ingest_config_keeps_table(const IngestConfig *config, const char *table)
{
    return !json_object_get(config->root, "keep") || table_entry(config, "keep", table);
}

static const char **read_texts(Arena *arena, const json_t *list)
{
    const char **texts = json_is_array(list) ? NEW(arena, const char *, json_array_size(list)) : NULL;
    for (size_t i = 0; texts && i < json_array_size(list); i++) {
        texts[i] = json_string_value(json_array_get(list, i));
        if (!texts[i])
            return NULL;
    }
    return texts;
}

bool ingest_config_select_columns(const IngestConfig *config, Arena *arena, const Table *table, Table *kept,
                                  Error *error)
{
    const json_t *list = table_entry(config, "keep", table->name);
    size_t count = json_array_size(list);
    *kept = (Table){.name = table->name, .columns = NEW(arena, Column, (size_t)table->column_count + count)};
    if (!kept->columns)
        return error_memory(error);
    if (!list || json_is_true(list)) {
        for (; kept->column_count < table->column_count; kept->column_count++)
            kept->columns[kept->column_count] = table->columns[kept->column_count];
        return true;
    }
    const char **names = read_texts(arena, list);
    if (!names || !count || count > MAX_COLUMNS)
        return error_set(error, "%s: \"keep\": \"%s\" must be true or a list of column names", config->path,
                         table->name);
    for (size_t i = 0; i < count; i++) {
        int column = table_find_column(table, names[i]);
        if (column == NONE && table->column_count)
            return error_set(error, "%s: \"keep\": table \"%s\" has no column \"%s\"", config->path, table->name,
                             names[i]);
        if (table_find_column(kept, names[i]) == NONE)
            kept->columns[kept->column_count++] =
                column == NONE ? (Column){.name = names[i], .type = VALUE_TEXT} : table->columns[column];
    }
    return true;
}

/* 1 for the first word, 2 for the second, else 0. */
static int choose(const char *text, const char *first, const char *second)
{
    return !text ? 0 : strcmp(text, first) == 0 ? 1 : strcmp(text, second) == 0 ? 2 : 0;
}

/* Returns NULL, or what is wrong with the setting. */
static const char *apply_setting(Arena *arena, const char *key, const json_t *value, CsvDialect *dialect)
{
    const char *text = json_string_value(value);
    if (strcmp(key, "file") == 0)
        return (dialect->file = text) ? NULL : "must be a file name";
    if (strcmp(key, "encoding") == 0)
        return (dialect->encoding = text) ? NULL : "must be a name such as \"windows-1252\"";
    if (strcmp(key, "escape") == 0) {
        dialect->escape = (QuoteEscape)choose(text, "doubled", "backslash");
        return dialect->escape ? NULL : "must be \"doubled\" or \"backslash\"";
    }
    if (strcmp(key, "date_order") == 0) {
        dialect->spelling.date_order = (DateOrder)choose(text, "day-first", "month-first");
        return dialect->spelling.date_order ? NULL : "must be \"day-first\" or \"month-first\"";
    }
    if (strcmp(key, "decimal") == 0) {
        dialect->spelling.decimal_mark = "\0.,"[choose(text, ".", ",")];
        return dialect->spelling.decimal_mark ? NULL : "must be \".\" or \",\"";
    }
    if (strcmp(key, "delimiter") == 0) {
        dialect->delimiter = (char)(text && strlen(text) == 1 && !strchr("\"\\\r\n", *text) ? *text : '\0');
        return dialect->delimiter ? NULL : "must be one character, such as \";\" or \"\\t\"";
    }
    if (strcmp(key, "header") == 0) {
        dialect->header = json_is_true(value) ? HEADER_PRESENT : HEADER_ABSENT;
        return json_is_boolean(value) ? NULL : "must be true or false";
    }
    if (strcmp(key, "skip_lines") == 0) {
        dialect->skip_lines = (int)MAX(MIN(json_integer_value(value), INT32_MAX - 1), NONE);
        return json_is_integer(value) && dialect->skip_lines >= 0 ? NULL : "must be a whole number";
    }
    if (strcmp(key, "null") == 0) {
        dialect->null_count = json_array_size(value);
        return (dialect->nulls = read_texts(arena, value)) ? NULL : "must be a list of texts";
    }
    return "is not a setting; they are delimiter, escape, encoding, header, skip_lines, null, decimal, date_order, "
           "file, tables and keep";
}

bool ingest_config_dialect(const IngestConfig *config, Arena *arena, const char *table, CsvDialect *dialect,
                           Error *error)
{
    json_t *levels[] = {config->root, table_entry(config, "tables", table)};
    if (levels[1] && !json_is_object(levels[1]))
        return error_set(error, "%s: \"tables\": \"%s\" must be an object of settings", config->path, table);
    for (size_t level = 0; level < LENGTH(levels); level++) {
        const char *key;
        json_t *value;
        json_object_foreach (levels[level], key, value) {
            bool is_section = level == 0 && choose(key, "keep", "tables");
            const char *problem = is_section ? NULL : apply_setting(arena, key, value, dialect);
            if (problem)
                return error_set(error, "%s: \"%s\" %s", config->path, key, problem);
        }
    }
    return true;
}
