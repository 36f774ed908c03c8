#include "table/csv_parse.h"

#include <csv.h>
#include <strings.h>

typedef struct {
    int64_t *numbers;
    const char **texts;
    bool *is_null;
} Values;

typedef struct {
    struct csv_parser parser;
    Arena *arena;
    const CsvFormat *format;
    CsvRows *rows;
    Values *values;
    uint32_t row, capacity;
    int field;
    bool is_quoted; /* the current field */
    bool row_has_content;
    int last_terminator;
    uint64_t line;
    Error *error;
    bool failed;
} Parsing;

bool csv_is_missing_value(const char *text)
{
    static const char *const WORDS[] = {"", "NA", "NULL", "\\N"};
    text += strspn(text, " ");
    for (size_t i = 0; i < LENGTH(WORDS); i++)
        if (strcasecmp(text, WORDS[i]) == 0)
            return true;
    return false;
}

static bool is_configured_null(const CsvDialect *dialect, const char *text)
{
    for (size_t i = 0; i < dialect->null_count; i++)
        if (strcmp(text, dialect->nulls[i]) == 0)
            return true;
    return false;
}

static void fail(Parsing *parsing)
{
    error_format_prefix(parsing->error, "%s:%llu", parsing->format->name, (unsigned long long)parsing->line);
    parsing->failed = true;
}

static void refuse_value(Parsing *parsing, int column, const char *text, ParseResult result)
{
    const CsvFormat *format = parsing->format;
    ValueType type = format->table->columns[column].type;
    const char *label = format->layout.labels[column];
    if (result == PARSE_AMBIGUOUS)
        error_format(parsing->error, "column \"%s\": \"%.80s\" is ambiguous (set %s in the config)", label, text,
                     value_type_is_numeric(type) ? "\"decimal\" to \".\" or \",\""
                                                 : "\"date_order\" to \"day-first\" or \"month-first\"");
    else
        error_format(parsing->error,
                     "column \"%s\": \"%.80s\" is not %s (%sadd it to \"null\" in the config if it "
                     "means NULL)",
                     label, text, value_type_phrase(type),
                     !format->layout.has_header && !parsing->row
                         ? "no header was recognised: set \"skip_lines\" if this is not data, or "
                         : "");
    fail(parsing);
}

static void store_text(Parsing *parsing, int column, const char *text, size_t length)
{
    const CsvFormat *format = parsing->format;
    bool literal = parsing->is_quoted && !format->layout.quotes_everything;
    if (!literal && (!length || strcmp(text, "\\N") == 0 || strcmp(text, "NULL") == 0))
        return;
    size_t valid = text_valid_length(text, length);
    if (valid < length) {
        error_format(parsing->error, "column \"%s\": byte 0x%02x %s", format->layout.labels[column],
                     (unsigned char)text[valid],
                     text[valid] ? "is not UTF-8 text (set \"encoding\" in the config)" : "cannot be part of a text");
        fail(parsing);
        return;
    }
    while (format->table->columns[column].is_padded && length && text[length - 1] == ' ')
        length--;
    Values *values = &parsing->values[column];
    values->texts[parsing->row] = arena_text(parsing->arena, text, length);
    values->is_null[parsing->row] = false;
    if (!values->texts[parsing->row])
        parsing->failed = !error_memory(parsing->error);
}

static void tally(Tally *tally, uint64_t line)
{
    if (!tally->count++)
        tally->first_line = line;
}

static void store_field(Parsing *parsing, int column, const char *text, size_t length)
{
    const CsvDialect *dialect = parsing->format->dialect;
    Values *values = &parsing->values[column];
    if (is_configured_null(dialect, text))
        return;
    if (values->texts) {
        store_text(parsing, column, text, length);
        return;
    }
    ValueType type = parsing->format->table->columns[column].type;
    ParseResult result = value_parse(type, text, length, dialect->spelling, &values->numbers[parsing->row]);
    values->is_null[parsing->row] = result != PARSE_OK;
    if (type == VALUE_REAL && !dialect->spelling.decimal_mark)
        tally(&parsing->rows->marks[column][number_mark_hint(text)], parsing->line);
    if (result != PARSE_OK && !csv_is_missing_value(text))
        refuse_value(parsing, column, text, result);
}

static void on_field(void *data, size_t length, void *context)
{
    Parsing *parsing = context;
    const CsvLayout *layout = &parsing->format->layout;
    int field = parsing->field++;
    if (!data || parsing->failed)
        return;
    parsing->is_quoted = length >= CSV_QUOTED_MARK_SIZE && memcmp(data, CSV_QUOTED_MARK, CSV_QUOTED_MARK_SIZE) == 0;
    if (parsing->is_quoted) {
        data = (char *)data + CSV_QUOTED_MARK_SIZE;
        length -= CSV_QUOTED_MARK_SIZE;
    }
    parsing->row_has_content |= length > 0 || !layout->quotes_everything;
    if (field >= layout->field_count && length) {
        error_format(parsing->error,
                     "the row has more than %d fields (quote a field that holds the delimiter, or "
                     "check \"delimiter\" in the config)",
                     layout->field_count);
        fail(parsing);
    } else if (field < layout->field_count && layout->column_of_field[field] != NONE) {
        store_field(parsing, layout->column_of_field[field], data, length);
    }
    if (parsing->is_quoted)
        parsing->line += text_count_lines(data, length, parsing->format->newline);
}

static void finish_row(Parsing *parsing)
{
    const CsvFormat *format = parsing->format;
    if (!parsing->row_has_content && format->skips_empty_rows) {
        tally(&parsing->rows->empty_rows, parsing->line);
        return;
    }
    if (MAX(parsing->field, 1) < format->layout.field_count) {
        tally(&parsing->rows->short_rows, parsing->line);
        if (format->dialect->strict) {
            error_format(parsing->error, "the row has %d of %d fields (without --strict, the rest would be NULL)",
                         parsing->field, format->layout.field_count);
            fail(parsing);
        }
    }
    parsing->row++;
}

/* libcsv reports every line end, CR and LF apart. A blank line is a row only in a file of one column. */
static void on_row(int terminator, void *context)
{
    Parsing *parsing = context;
    bool blank_row =
        parsing->format->layout.field_count == 1 && !(terminator == '\n' && parsing->last_terminator == '\r');
    if ((parsing->field || blank_row) && !parsing->failed)
        finish_row(parsing);
    parsing->line += terminator == parsing->format->newline;
    parsing->last_terminator = terminator;
    parsing->field = 0;
    parsing->row_has_content = false;
}

/* Either CR or LF ends a row for libcsv, whichever the file mostly uses. */
VECTORISED static uint32_t most_rows(const char *text, size_t size)
{
    uint32_t rows = 2;
    for (size_t i = 1; i < size; i++)
        rows += (uint32_t)((text[i] == '\r') | ((text[i] == '\n') & (text[i - 1] != '\r')));
    return rows;
}

static bool allocate_values(Parsing *parsing)
{
    const Table *table = parsing->format->table;
    Arena *arena = parsing->arena;
    parsing->values = NEW(arena, Values, table->column_count);
    parsing->rows->chunks = NEW(arena, ColumnChunk, table->column_count);
    parsing->rows->marks = NEW(arena, MarkTallies, table->column_count);
    if (!parsing->values || !parsing->rows->chunks || !parsing->rows->marks)
        return false;
    for (int column = 0; column < table->column_count; column++) {
        Values *values = &parsing->values[column];
        if (table->columns[column].type == VALUE_TEXT)
            values->texts = NEW(arena, const char *, parsing->capacity);
        else
            values->numbers = NEW(arena, int64_t, parsing->capacity);
        values->is_null = RESERVE(arena, bool, parsing->capacity);
        if (!(values->texts || values->numbers) || !values->is_null)
            return false;
        memset(values->is_null, true, parsing->capacity);
    }
    return true;
}

bool csv_parse_piece(Arena *arena, const CsvFormat *format, const CsvPiece *piece, CsvRows *rows, Error *error)
{
    const Bytes *text = &piece->text;
    *rows = (CsvRows){0};
    Parsing parsing = {.arena = arena,
                       .format = format,
                       .rows = rows,
                       .line = piece->first_line,
                       .error = error,
                       .capacity = most_rows(text->data, text->size)};
    if (!allocate_values(&parsing) || csv_init(&parsing.parser, CSV_REPALL_NL | CSV_APPEND_NULL | CSV_EMPTY_IS_NULL))
        return error_memory(error);
    csv_set_delim(&parsing.parser, (unsigned char)format->delimiter);
    csv_set_blk_size(&parsing.parser, 1 << 16);
    bool complete = csv_parse(&parsing.parser, text->data, text->size, on_field, on_row, &parsing) == text->size;
    if (complete)
        csv_fini(&parsing.parser, on_field, on_row, &parsing);
    csv_free(&parsing.parser);
    for (int column = 0; column < format->table->column_count; column++) {
        const Values *values = &parsing.values[column];
        rows->chunks[column] = (ColumnChunk){parsing.row, values->numbers, values->texts, values->is_null};
    }
    return !parsing.failed && (complete || error_memory(error));
}
