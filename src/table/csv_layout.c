#include "table/csv_layout.h"

#include <csv.h>

enum { SAMPLE_SIZE = 1 << 18, SAMPLE_RECORDS = 40 };

static const char DELIMITERS[] = ",;\t|";

typedef struct {
    size_t end; /* the offset just past it */
    int count, filled, quoted;
    int used; /* the fields up to the last filled one */
    const char **fields;
} Record;

/* The first records, as read with one delimiter. */
typedef struct {
    Arena *arena;
    struct csv_parser parser;
    char delimiter;
    bool failed, record_ended;
    int count;
    Record records[SAMPLE_RECORDS + 1];
} Sample;

static void sample_field(void *text, size_t length, void *context)
{
    Sample *sample = context;
    Record *record = &sample->records[sample->count];
    const char **fields = arena_extend(sample->arena, record->fields, (size_t)record->count, sizeof *fields);
    const char *copy = arena_text(sample->arena, text, length);
    sample->failed |= !fields || !copy;
    if (sample->failed)
        return;
    record->fields = fields;
    fields[record->count++] = copy;
    record->filled += length > 0;
    record->used = length ? record->count : record->used;
    record->quoted += sample->parser.quoted; /* up to date only because the parser is fed one byte at a time */
}

static void sample_record(int terminator, void *context)
{
    (void)terminator;
    ((Sample *)context)->record_ended = true;
}

static bool take_sample(Sample *sample, const Bytes *text)
{
    if (csv_init(&sample->parser, 0))
        return false;
    csv_set_delim(&sample->parser, (unsigned char)sample->delimiter);
    for (size_t at = 0; at <= text->size && sample->count < SAMPLE_RECORDS && !sample->failed; at++) {
        if (at < text->size)
            sample->failed |= !csv_parse(&sample->parser, text->data + at, 1, sample_field, sample_record, sample);
        else
            csv_fini(&sample->parser, sample_field, sample_record, sample);
        if (sample->record_ended) {
            bool crlf = at < text->size && text->data[at] == '\r' && text->data[at + 1] == '\n';
            sample->records[sample->count++].end = MIN(at + 1 + crlf, text->size);
        }
        sample->record_ended = false;
    }
    csv_free(&sample->parser);
    return !sample->failed;
}

/* Blanks around a name are not part of it. */
static const char *clean_label(Arena *arena, const char *label)
{
    label += strspn(label, " \t");
    size_t length = strlen(label);
    while (length && (label[length - 1] == ' ' || label[length - 1] == '\t'))
        length--;
    const char *copy = arena_text(arena, label, length);
    return copy ? copy : label;
}

/* A comment sign before the name is overlooked. */
static int find_column(Arena *arena, const Table *table, const char *label)
{
    int column = table_find_column(table, label);
    return column != NONE ? column : table_find_column(table, clean_label(arena, label + strspn(label, "# \t")));
}

/* A reading of the sample: the best so far has the highest score. */
typedef struct {
    const Sample *sample;
    int header; /* a record, or NONE */
    long score;
} Reading;

static int count_records_of_width(const Sample *sample, int width)
{
    int count = 0;
    for (int i = 0; i < sample->count; i++)
        count += sample->records[i].count == width;
    return count;
}

static bool is_well_filled(const Record *record)
{
    return 2 * record->filled > record->count;
}

/* The header is the record with most of the column names; failing one, rows should have the declared width. */
static Reading read_against_schema(const Sample *sample, const Table *declared, const Table *table,
                                   HeaderPresence presence)
{
    Reading best = {sample, NONE, count_records_of_width(sample, declared->column_count)};
    bool after_data = false; /* where one name is more likely a value */
    for (int i = 0; presence != HEADER_ABSENT && i < sample->count; i++) {
        const Record *record = &sample->records[i];
        long named = 0;
        for (int field = 0; field < MIN(record->count, 2 * MAX_COLUMNS); field++)
            named += find_column(sample->arena, declared, record->fields[field]) != NONE;
        bool mostly_names = named >= table->column_count || 2 * named > record->filled;
        bool enough =
            (mostly_names && (named > 1 || !after_data)) || (i == 0 && named > 1) || presence == HEADER_PRESENT;
        after_data |= record->count == declared->column_count && is_well_filled(record);
        if (enough && named * (SAMPLE_RECORDS + 1) > best.score)
            best = (Reading){sample, i, named * (SAMPLE_RECORDS + 1)};
    }
    return best;
}

/* Without a schema, a typical row is a well-filled one of the width that holds most fields. The header is the first
 * well-filled record with room for it. */
static Reading read_alone(const Sample *sample, HeaderPresence presence)
{
    Reading best = {sample, NONE, 0};
    for (int i = 0; i < sample->count; i++) {
        const Record *record = &sample->records[i];
        long agreeing = count_records_of_width(sample, record->count);
        long score = 1 + (record->count - 1) * agreeing * agreeing;
        if (score > best.score && (is_well_filled(record) || presence == HEADER_PRESENT))
            best = (Reading){sample, i, score};
    }
    for (int i = 0; i < best.header; i++) {
        const Record *record = &sample->records[i];
        if (presence == HEADER_PRESENT ||
            (is_well_filled(record) && record->count >= sample->records[best.header].used))
            best.header = i;
    }
    return best;
}

static bool choose_reading(Arena *arena, const Bytes *text, const CsvDialect *dialect, const Table *declared,
                           const Table *table, Reading *best)
{
    const char chosen[] = {dialect->delimiter, '\0'};
    *best = (Reading){.score = -1};
    for (const char *delimiter = dialect->delimiter ? chosen : DELIMITERS; *delimiter; delimiter++) {
        Sample *sample = NEW(arena, Sample, 1);
        if (!sample)
            return false;
        sample->arena = arena;
        sample->delimiter = *delimiter;
        if (!take_sample(sample, text))
            return false;
        Reading reading = declared->column_count ? read_against_schema(sample, declared, table, dialect->header)
                                                 : read_alone(sample, dialect->header);
        if (reading.score > best->score)
            *best = reading;
    }
    return best->sample;
}

static bool adopt_header(Arena *arena, const Record *header, HeaderPresence presence, Table *table, Error *error)
{
    if (header->count > MAX_COLUMNS)
        return error_set(error, "the header has more than %d columns", MAX_COLUMNS);
    table->columns = NEW(arena, Column, header->count);
    if (!table->columns)
        return error_memory(error);
    for (int field = 0; field < header->count; field++) {
        const char *name = clean_label(arena, header->fields[field]);
        if (name[text_valid_length(name, strlen(name))])
            return error_set(error, "the header is not UTF-8 text (set \"encoding\" in the config)");
        int64_t number;
        if (presence == HEADER_DETECT && strpbrk(name, "0123456789") &&
            value_parse(VALUE_REAL, name, strlen(name), (Spelling){0}, &number) == PARSE_OK)
            return error_set(error,
                             "\"%s\" looks like data, not a column name (give --schema for a file without a header, or "
                             "set \"header\" in the config)",
                             name);
        if (*name)
            table->columns[table->column_count++] = (Column){.name = name, .type = VALUE_TEXT};
    }
    return table->column_count || error_set(error, "the header names no column");
}

static bool map_fields(Arena *arena, const Record *header, const Table *declared, const Table *table, CsvLayout *layout,
                       Error *error)
{
    layout->has_header = header;
    layout->field_count = header ? header->count : declared->column_count;
    layout->column_of_field = NEW(arena, int, layout->field_count);
    layout->labels = NEW(arena, const char *, table->column_count);
    if (!layout->column_of_field || !layout->labels)
        return error_memory(error);
    for (int field = 0; field < layout->field_count; field++) {
        const char *label = header ? header->fields[field] : declared->columns[field].name;
        int column = layout->column_of_field[field] = find_column(arena, table, label);
        if (column != NONE && layout->labels[column])
            return error_set(error, "the header names column \"%s\" twice", label);
        if (column != NONE)
            layout->labels[column] = label;
    }
    for (int column = 0; column < table->column_count; column++)
        if (!layout->labels[column])
            return error_set(error,
                             "the header has no column \"%s\" (leave it out with \"keep\" in the config, or read "
                             "fields by position with \"header\": false and \"skip_lines\")",
                             table->columns[column].name);
    return true;
}

static bool quotes_everything(const Sample *sample, int first)
{
    for (int i = first; i < sample->count; i++)
        if (sample->records[i].quoted < sample->records[i].count)
            return false;
    return first < sample->count;
}

static bool skip_lines(CsvSplitter *splitter, int count, Error *error)
{
    for (; count > 0; count--) {
        if (!csv_splitter_fill(splitter, SAMPLE_SIZE, error))
            return false;
        const char *newline = memchr(splitter->pending.data, splitter->newline, splitter->pending.size);
        if (!newline && splitter->at_end)
            count = 0;
        count += !newline && !splitter->at_end;
        csv_splitter_skip(splitter, newline ? (size_t)(newline + 1 - splitter->pending.data) : splitter->pending.size);
    }
    return csv_splitter_fill(splitter, SAMPLE_SIZE, error);
}

static bool apply_reading(Arena *arena, const Reading *reading, const CsvDialect *dialect, const Table *declared,
                          Table *table, CsvLayout *layout, Error *error)
{
    const Record *header = reading->header == NONE ? NULL : &reading->sample->records[reading->header];
    if (!declared->column_count && (!header || dialect->header == HEADER_ABSENT))
        return error_set(error, "there is no header to take the columns from; give --schema");
    if (!header && dialect->header == HEADER_PRESENT && reading->sample->count)
        return error_set(error,
                         "no line at the top names the columns of \"%s\" (check \"header\" and \"delimiter\" in "
                         "the config)",
                         table->name);
    layout->quotes_everything = !dialect->quotes_mean_text && quotes_everything(reading->sample, reading->header + 1);
    return (table->column_count || !header || adopt_header(arena, header, dialect->header, table, error)) &&
           map_fields(arena, header, declared, table, layout, error);
}

/* A column of any other type would refuse a header that is read as data. */
static bool is_all_text(const Table *table)
{
    for (int column = 0; column < table->column_count; column++)
        if (table->columns[column].type != VALUE_TEXT)
            return false;
    return true;
}

bool csv_layout_detect(Arena *arena, CsvSplitter *splitter, const CsvDialect *dialect, const Table *declared,
                       Table *table, CsvLayout *layout, Progress *progress, Error *error)
{
    const Bytes *text = &splitter->pending;
    const char *name = splitter->source->name;
    if (!csv_splitter_fill(splitter, SAMPLE_SIZE, error))
        return false;
    bool only_returns = !memchr(text->data, '\n', text->size) && memchr(text->data, '\r', text->size);
    splitter->newline = only_returns ? '\r' : '\n';
    if (!skip_lines(splitter, dialect->skip_lines, error))
        return false;
    Reading reading;
    if (!choose_reading(arena, text, dialect, declared, table, &reading))
        return error_memory(error);
    splitter->delimiter = reading.sample->delimiter;
    size_t header_end = reading.header == NONE ? 0 : reading.sample->records[reading.header].end;
    uint64_t line = splitter->line + text_count_lines(text->data, MAX(header_end, 1) - 1, splitter->newline);
    if (!apply_reading(arena, &reading, dialect, declared, table, layout, error))
        return error_prefix(error, "%s:%llu", name, (unsigned long long)line);
    if (!text->size)
        progress_notice(progress, "%s: the file is empty, so the table has no rows", name);
    else if (reading.header == NONE && dialect->header == HEADER_DETECT && is_all_text(table))
        progress_notice(
            progress,
            "%s:%llu: this names no columns, so it is read as data (set \"header\" and \"skip_lines\" in the config)",
            name, (unsigned long long)line);
    else if (reading.header > 0)
        progress_notice(progress, "%s:%llu: this is the header; the lines above it were skipped", name,
                        (unsigned long long)line);
    csv_splitter_skip(splitter, header_end);
    return true;
}
