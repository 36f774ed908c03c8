#include "table/csv_table.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "table/csv_parse.h"
#include "table/infer.h"

enum { PIECES_PER_THREAD = 8 };

typedef struct {
    Arena scratch;
    Arena *thread_arenas; /* hold the raw values */
    CsvSplitter splitter;
    CsvFormat format;
    LoadedTable *loaded;
    bool infers_types;
    size_t batch_size, parsed_count;
    CsvPiece *batch;
    CsvRows *parsed; /* the earlier batches' pieces, then the current one's */
    size_t batch_start;
} Reader;

static bool parse_piece(void *context, size_t index, Error *error)
{
    Reader *reader = context;
    return csv_parse_piece(&reader->thread_arenas[parallel_thread_index()], &reader->format, &reader->batch[index],
                           &reader->parsed[reader->batch_start + index], error);
}

static bool read_batch(Reader *reader, Error *error)
{
    reader->batch_start = reader->parsed_count;
    for (CsvPiece *piece = reader->batch; piece < reader->batch + reader->batch_size; piece++) {
        if (!csv_splitter_next(&reader->splitter, piece, error))
            return false;
        if (!piece->text.size)
            break;
        reader->loaded->size += piece->text.size;
        reader->loaded->checksum =
            hash_combine(reader->loaded->checksum, hash_bytes(piece->text.data, piece->text.size));
        reader->parsed = arena_extend(&reader->scratch, reader->parsed, reader->parsed_count++, sizeof(CsvRows));
        if (!reader->parsed)
            return error_memory(error);
    }
    return parallel_for(reader->parsed_count - reader->batch_start, parse_piece, reader, error);
}

static void add_tally(Tally *total, Tally part)
{
    total->first_line = total->count ? total->first_line : part.first_line;
    total->count += part.count;
}

static bool read_rows(Reader *reader, Progress *progress, Error *error)
{
    const char *name = reader->format.name;
    uint64_t row_count = 0;
    Tally short_rows = {0};
    Tally empty_rows = {0};
    do {
        if (!read_batch(reader, error))
            return false;
        for (size_t piece = reader->batch_start; piece < reader->parsed_count; piece++) {
            row_count += reader->parsed[piece].chunks[0].count;
            add_tally(&short_rows, reader->parsed[piece].short_rows);
            add_tally(&empty_rows, reader->parsed[piece].empty_rows);
        }
        if (row_count > MAX_ROWS)
            return error_set(error, "%s: more than the limit of %u rows", name, MAX_ROWS);
        progress_advance(progress, reader->loaded->table.name, row_count, 0);
    } while (reader->parsed_count - reader->batch_start == reader->batch_size);
    if (short_rows.count)
        progress_notice(progress,
                        "%s:%llu: %llu row(s) end early, first here, and were filled with NULL (--strict "
                        "refuses them)",
                        name, (unsigned long long)short_rows.first_line, (unsigned long long)short_rows.count);
    if (empty_rows.count)
        progress_notice(progress, "%s:%llu: %llu row(s) hold no value, first here, and were skipped", name,
                        (unsigned long long)empty_rows.first_line, (unsigned long long)empty_rows.count);
    reader->loaded->table.row_count = (uint32_t)row_count;
    return true;
}

static bool check_decimal_marks(const Reader *reader, size_t column, Error *error)
{
    MarkTallies marks = {0};
    for (size_t piece = 0; piece < reader->parsed_count; piece++)
        for (MarkHint hint = 0; hint < MARK_HINT_COUNT; hint++)
            add_tally(&marks[hint], reader->parsed[piece].marks[column][hint]);
    return !marks[MARK_COMMA].count || !marks[MARK_DOUBTFUL_POINT].count ||
           error_set(error,
                     "%s:%llu: column \"%s\": the point is ambiguous, as line %llu implies a decimal comma (set "
                     "\"decimal\" in the config)",
                     reader->format.name, (unsigned long long)marks[MARK_DOUBTFUL_POINT].first_line,
                     reader->format.layout.labels[column], (unsigned long long)marks[MARK_COMMA].first_line);
}

static bool gather_column(const Reader *reader, Arena *arena, size_t index, ColumnData *data)
{
    Arena scratch = {0};
    ColumnChunk *chunks = NEW(&scratch, ColumnChunk, reader->parsed_count);
    for (size_t piece = 0; chunks && piece < reader->parsed_count; piece++)
        chunks[piece] = reader->parsed[piece].chunks[index];
    bool ok =
        chunks && column_build(arena, reader->loaded->table.columns[index].type, chunks, reader->parsed_count, data);
    arena_free(&scratch);
    return ok;
}

static bool build_column(void *context, size_t index, Error *error)
{
    const Reader *reader = context;
    LoadedTable *loaded = reader->loaded;
    Column *column = &loaded->table.columns[index];
    ColumnData *data = &loaded->columns[index];
    Arena arena = {0};
    bool ok = check_decimal_marks(reader, index, error) &&
              (gather_column(reader, &arena, index, data) || error_memory(error)) &&
              (!reader->infers_types ||
               infer_column_type(&arena, data, loaded->table.row_count, reader->format.dialect->spelling, error) ||
               error_prefix(error, "%s: column \"%s\"", reader->format.name, column->name));
    arena_adopt(&loaded->arena, &arena);
    if (!ok)
        return false;
    uint32_t null_count = 0;
    for (uint32_t row = 0; row < loaded->table.row_count; row++)
        null_count += !data->codes[row];
    column->type = data->dictionary.type;
    column->distinct_count = data->dictionary.count;
    column->null_count = null_count;
    return true;
}

static bool read_table(Reader *reader, const DeclaredTable *declared, Progress *progress, Error *error)
{
    LoadedTable *loaded = reader->loaded;
    CsvFormat *format = &reader->format;
    if (!csv_layout_detect(&loaded->arena, &reader->splitter, format->dialect, &declared->table, &loaded->table,
                           &format->layout, progress, error))
        return false;
    format->delimiter = reader->splitter.delimiter;
    format->newline = reader->splitter.newline;
    loaded->columns = NEW(&loaded->arena, ColumnData, loaded->table.column_count);
    return (loaded->columns || error_memory(error)) && read_rows(reader, progress, error) &&
           parallel_for((size_t)loaded->table.column_count, build_column, reader, error);
}

bool csv_read_table(TextSource *source, const CsvDialect *dialect, const DeclaredTable *declared, LoadedTable *loaded,
                    Progress *progress, Error *error)
{
    size_t threads = (size_t)parallel_thread_count();
    Reader reader = {
        .splitter = {.source = source, .line = 1, .backslashes = dialect->escape == ESCAPE_BACKSLASH},
        .format = {.name = source->name,
                   .dialect = dialect,
                   .table = &loaded->table,
                   .skips_empty_rows = declared->has_required_column},
        .loaded = loaded,
        .infers_types = !declared->table.column_count,
        .batch_size = threads * PIECES_PER_THREAD,
    };
    loaded->size = loaded->checksum = 0;
    reader.thread_arenas = NEW(&reader.scratch, Arena, threads);
    reader.batch = NEW(&reader.scratch, CsvPiece, reader.batch_size);
    bool ok = ((reader.thread_arenas && reader.batch) || error_memory(error)) &&
              read_table(&reader, declared, progress, error);
    loaded->bad_quoting = reader.splitter.bad_quoting;
    for (size_t thread = 0; reader.thread_arenas && thread < threads; thread++)
        arena_free(&reader.thread_arenas[thread]);
    for (size_t piece = 0; reader.batch && piece < reader.batch_size; piece++)
        bytes_free(&reader.batch[piece].text);
    bytes_free(&reader.splitter.pending);
    arena_free(&reader.scratch);
    return ok;
}

static bool read_file_once(const char *path, const CsvDialect *dialect, const DeclaredTable *declared,
                           LoadedTable *loaded, Progress *progress, Error *error)
{
    Input input;
    bool ok = input_open(&input, path, dialect->encoding, error) &&
              csv_read_table(&input.source, dialect, declared, loaded, progress, error);
    input_close(&input);
    return ok;
}

static bool read_with_either_escape(const char *path, const CsvDialect *dialect, const DeclaredTable *declared,
                                    LoadedTable *loaded, Progress *progress, Error *error)
{
    Table wanted = loaded->table;
    if (read_file_once(path, dialect, declared, loaded, progress, error))
        return true;
    if (!loaded->bad_quoting || dialect->escape != ESCAPE_DETECT)
        return false;
    CsvDialect other = *dialect;
    Error other_error;
    other.escape = ESCAPE_BACKSLASH;
    loaded->table = wanted;
    if (read_file_once(path, &other, declared, loaded, progress, &other_error))
        return true;
    if (!loaded->bad_quoting)
        *error = other_error;
    return false;
}

bool csv_read_file(const char *path, const CsvDialect *dialect, const DeclaredTable *declared, LoadedTable *loaded,
                   Progress *progress, Error *error)
{
    Table wanted = loaded->table;
    if (read_with_either_escape(path, dialect, declared, loaded, progress, error))
        return true;
    if (dialect->encoding || !input_has_legacy_encoding(path))
        return false;
    CsvDialect other = *dialect;
    other.encoding = "windows-1252";
    loaded->table = wanted;
    progress_notice(progress, "%s: not UTF-8, so read as Windows-1252 (set \"encoding\" in the config for another)",
                    path);
    return read_with_either_escape(path, &other, declared, loaded, progress, error);
}
