#include "table/database.h"

#include <stdlib.h>

enum { READ_SIZE = 1 << 16 };

static const char SESSION[] = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET client_encoding = 'UTF8';"
                              "SET DateStyle = ISO; SET TimeZone = 'UTC'; SET extra_float_digits = 3";

/* One row per column. Tables that the search path finds come first. Documents and binary values are of no use to a
 * join or a simple filter, and can be huge. */
static const char COLUMNS[] =
    "WITH RECURSIVE base(type, name, modifier) AS ("
    "  SELECT oid, typname, -1 FROM pg_type WHERE typtype <> 'd'"
    "  UNION ALL SELECT t.oid, b.name, greatest(t.typtypmod, b.modifier) FROM pg_type t JOIN base b ON b.type = "
    "t.typbasetype)"
    " SELECT c.oid, n.nspname, c.relname, a.attname, b.name, greatest(a.atttypmod, b.modifier)"
    " FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace"
    " JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped JOIN base b ON b.type = "
    "a.atttypid"
    " WHERE c.relkind IN ('r', 'p') AND NOT c.relispartition AND n.nspname <> 'information_schema' AND n.nspname !~ "
    "'^pg_'"
    " AND b.name NOT IN ('json', 'jsonb', 'xml', 'bytea', 'tsvector')"
    " ORDER BY pg_table_is_visible(c.oid) DESC, c.oid, a.attnum";

/* One row per column of a foreign key. */
static const char FOREIGN_KEYS[] =
    "SELECT k.oid, c.relname, a.attname, r.relname, b.attname, n.nspname"
    " FROM pg_constraint k CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY AS p(own, other, place)"
    " JOIN pg_class c ON c.oid = k.conrelid JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = p.own"
    " JOIN pg_class r ON r.oid = k.confrelid JOIN pg_attribute b ON b.attrelid = r.oid AND b.attnum = p.other"
    " JOIN pg_namespace n ON n.oid = c.relnamespace"
    " WHERE k.contype = 'f' AND k.conparentid = 0 AND cardinality(k.conkey) <= 8 ORDER BY k.oid, p.place";

static bool fail(const Database *database, Error *error)
{
    const char *message = database->connection ? PQerrorMessage(database->connection) : "out of memory\n";
    return error_set(error, "PostgreSQL: %.*s", (int)MAX(strlen(message), 1) - 1, message);
}

static PGresult *run(const Database *database, const char *sql, ExecStatusType expected, Error *error)
{
    PGresult *result = PQexec(database->connection, sql);
    if (PQresultStatus(result) == expected || fail(database, error))
        return result;
    PQclear(result);
    return NULL;
}

bool database_open(Database *database, const char *connection_string, Error *error)
{
    const char *const names[] = {"dbname", "fallback_application_name", NULL};
    const char *const values[] = {connection_string, "sspn-ingest", NULL};
    database->connection = PQconnectdbParams(names, values, true);
    PGresult *result = PQstatus(database->connection) == CONNECTION_OK || fail(database, error)
                           ? run(database, SESSION, PGRES_COMMAND_OK, error)
                           : NULL;
    bool ok = result;
    PQclear(result);
    return ok;
}

void database_close(Database *database)
{
    PQfinish(database->connection);
}

/* Both queries group their rows by the first field. */
static bool starts_group(const PGresult *result, int row)
{
    return row == 0 || row == PQntuples(result) ||
           strcmp(PQgetvalue(result, row, 0), PQgetvalue(result, row - 1, 0)) != 0;
}

static bool add_column(Schema *schema, DeclaredTable *declared, const PGresult *result, int row, Error *error)
{
    enum { MODIFIER_OFFSET = 4 }; /* a numeric's modifier is this plus (precision << 16 | scale) */
    Column *column = schema_add_column(schema, declared, PQgetvalue(result, row, 3), error);
    int modifier = (int)strtol(PQgetvalue(result, row, 5), NULL, 10) - MODIFIER_OFFSET;
    if (column)
        column_set_sql_type(column, PQgetvalue(result, row, 4), modifier < 0 ? NONE : modifier >> 16,
                            modifier < 0 ? NONE : modifier & 0xffff);
    return column;
}

static bool read_columns(const PGresult *result, Schema *schema, Progress *progress, Error *error)
{
    DeclaredTable *declared = NULL;
    for (int row = 0; row < PQntuples(result); row++) {
        const char *namespace = PQgetvalue(result, row, 1);
        const char *name = PQgetvalue(result, row, 2);
        if (starts_group(result, row) && schema_find_table(schema, name)) {
            progress_notice(progress,
                            "leaving out %s.%s: a model has one table of a name, and the search path decides which",
                            namespace, name);
            declared = NULL;
        } else if (starts_group(result, row)) {
            declared = schema_add_table(schema, name, error);
            if (!declared ||
                !((declared->namespace = arena_format(&schema->arena, "%s", namespace)) || error_memory(error)))
                return false;
        }
        if (declared && !add_column(schema, declared, result, row, error))
            return false;
    }
    return schema->table_count || error_set(error, "the database has no tables");
}

static bool read_links(const PGresult *result, Schema *schema, Error *error)
{
    Link link = {0};
    for (int row = 0; row < PQntuples(result); row++) {
        for (int end = 0; end < 2; end++) {
            link.ends[end].table = PQgetvalue(result, row, 1 + 2 * end);
            link.ends[end].columns[link.ends[end].width++] = PQgetvalue(result, row, 2 + 2 * end);
        }
        if (!starts_group(result, row + 1))
            continue;
        const DeclaredTable *declared = schema_find_table(schema, link.ends[0].table);
        if (declared && strcmp(declared->namespace, PQgetvalue(result, row, 5)) == 0 &&
            !schema_add_link(schema, &link, error))
            return false;
        link = (Link){0};
    }
    return true;
}

bool database_read_schema(Database *database, Schema *schema, Progress *progress, Error *error)
{
    PGresult *columns = run(database, COLUMNS, PGRES_TUPLES_OK, error);
    PGresult *keys = columns ? run(database, FOREIGN_KEYS, PGRES_TUPLES_OK, error) : NULL;
    bool ok = keys && read_columns(columns, schema, progress, error) && read_links(keys, schema, error);
    PQclear(columns);
    PQclear(keys);
    return ok;
}

typedef struct {
    TextSource source;
    Database *database;
    bool at_end;
} Copy;

static bool finish_copy(Copy *copy, Error *error)
{
    PGresult *result = PQgetResult(copy->database->connection);
    bool ok = PQresultStatus(result) == PGRES_COMMAND_OK || fail(copy->database, error);
    PQclear(result);
    copy->at_end = true;
    return ok;
}

static bool read_copy(TextSource *source, Bytes *text, Error *error)
{
    Copy *copy = (Copy *)source;
    for (size_t wanted = text->size + READ_SIZE; !copy->at_end && text->size < wanted && !text->failed;) {
        char *row;
        int size = PQgetCopyData(copy->database->connection, &row, false);
        if (size < 0)
            return finish_copy(copy, error);
        bytes_append(text, row, (size_t)size);
        PQfreemem(row);
    }
    return !text->failed || error_memory(error);
}

bool database_read_table(Database *database, const DeclaredTable *declared, LoadedTable *loaded, Progress *progress,
                         Error *error)
{
    static const CsvDialect DIALECT = {.delimiter = ',',
                                       .escape = ESCAPE_DOUBLED,
                                       .header = HEADER_ABSENT,
                                       .strict = true,
                                       .spelling.decimal_mark = '.',
                                       .quotes_mean_text = true};
    Bytes sql = {0};
    for (int column = 0; column < loaded->table.column_count; column++) {
        bytes_append_text(&sql, column ? ", " : "COPY (SELECT ");
        bytes_append_quoted(&sql, loaded->table.columns[column].name, '"');
    }
    bytes_append_text(&sql, " FROM ");
    bytes_append_quoted(&sql, declared->namespace, '"');
    bytes_append_text(&sql, ".");
    bytes_append_quoted(&sql, declared->table.name, '"');
    bytes_append_text(&sql, ") TO STDOUT (FORMAT csv, FORCE_QUOTE *)");
    PGresult *result = !sql.failed || error_memory(error) ? run(database, sql.data, PGRES_COPY_OUT, error) : NULL;
    Copy copy = {{read_copy, declared->table.name}, database, false};
    bool ok = result &&
              csv_read_table(&copy.source, &DIALECT, &(DeclaredTable){.table = loaded->table}, loaded, progress, error);
    PQclear(result);
    bytes_free(&sql);
    return ok;
}
