#include "sql/dump.h"

#include "sql/print.h"
#include "table/calendar.h"

static const char *type_name(const Dictionary *dictionary)
{
    bool is_small = dictionary->type == VALUE_INTEGER &&
                    (!dictionary->count ||
                     (dictionary->numbers[0] >= INT32_MIN && dictionary->numbers[dictionary->count - 1] <= INT32_MAX));
    return is_small ? "integer" : value_type_name(dictionary->type);
}

/* In COPY's text format, where no value can be mistaken for the end of the data. */
static void write_field(Bytes *out, const ColumnData *column, uint32_t row)
{
    ValueType type = column->dictionary.type;
    if (!column->codes[row]) {
        bytes_append_text(out, "\\N");
        return;
    }
    Value value = dictionary_value(&column->dictionary, column->codes[row] - 1);
    if (value.text)
        for (const char *at = value.text; *at; at++)
            bytes_format(out, strchr("\\\t\r\n", *at) ? "\\x%02x" : "%c", *at);
    else if (type == VALUE_REAL)
        bytes_format(out, "%.17g", value_to_real(value.number));
    else if (type >= VALUE_DATE)
        calendar_write(out, type, value.number);
    else
        value_write_literal(out, type, value);
}

static bool flush(Output *output, Bytes *text, Error *error)
{
    bool ok = (!text->failed || error_memory(error)) && output_write(output, text->data, text->size, error);
    text->size = 0;
    return ok;
}

static void write_command(Bytes *out, const char *before, const Table *table, const char *after)
{
    bytes_append_text(out, before);
    print_name(out, table->name);
    bytes_append_text(out, after);
}

static void write_index(Bytes *out, const Table *table, const Key *key)
{
    bool is_unique = table->columns[key->columns[0]].distinct_count == table->row_count;
    write_command(out, is_unique ? "CREATE UNIQUE INDEX ON " : "CREATE INDEX ON ", table, " (");
    for (int position = 0; position < key->width; position++) {
        print_name(out, table->columns[key->columns[position]].name);
        bytes_append_text(out, position + 1 < key->width ? ", " : ");\n");
    }
}

static bool dump_table(Output *output, Bytes *text, const Table *table, const ColumnData *columns, Error *error)
{
    write_command(text, "CREATE TABLE ", table, " (");
    for (int column = 0; column < table->column_count; column++) {
        print_name(text, table->columns[column].name);
        bytes_format(text, " %s%s", type_name(&columns[column].dictionary),
                     column + 1 < table->column_count ? ", " : ");\n");
    }
    write_command(text, "COPY ", table, " FROM stdin;\n");
    for (uint32_t row = 0; row < table->row_count; row++) {
        for (int column = 0; column < table->column_count; column++) {
            write_field(text, &columns[column], row);
            bytes_append_text(text, column + 1 < table->column_count ? "\t" : "\n");
        }
        if (text->size > MEBIBYTE && !flush(output, text, error))
            return false;
    }
    bytes_append_text(text, "\\.\n");
    for (int key = 0; key < table->key_count; key++)
        write_index(text, table, &table->keys[key]);
    write_command(text, "VACUUM ANALYZE ", table, ";\n");
    return flush(output, text, error);
}

bool dump_store(Output *output, const Store *store, Error *error)
{
    Bytes text = {0};
    bool ok = true;
    bytes_append_text(&text, "SET client_encoding = 'UTF8';\n");
    for (int table = 0; ok && table < store->catalog.table_count; table++)
        ok = dump_table(output, &text, &store->catalog.tables[table], store->columns[table], error);
    bytes_free(&text);
    return ok;
}
