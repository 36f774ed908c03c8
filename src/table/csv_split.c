#include "table/csv_split.h"

#include <string.h>

enum { PIECE_SIZE = 1 << 18 };

bool csv_splitter_fill(CsvSplitter *splitter, size_t size, Error *error)
{
    if (!bytes_room(&splitter->pending, 0))
        return error_memory(error);
    while (!splitter->at_end && splitter->pending.size < size) {
        size_t before = splitter->pending.size;
        if (!splitter->source->read(splitter->source, &splitter->pending, error))
            return false;
        splitter->at_end = splitter->pending.size == before;
    }
    return true;
}

void csv_splitter_skip(CsvSplitter *splitter, size_t size)
{
    splitter->line += text_count_lines(splitter->pending.data, size, splitter->newline);
    bytes_consume(&splitter->pending, size);
}

static bool refuse(CsvSplitter *splitter, const char *at, const char *cause, Error *error)
{
    const char *start = splitter->pending.data;
    uint64_t line = splitter->line + text_count_lines(start, (size_t)(at - start), splitter->newline);
    splitter->bad_quoting = true;
    return error_set(error, "%s:%llu: %s (check \"delimiter\" and \"escape\" in the config)", splitter->source->name,
                     (unsigned long long)line, cause);
}

static bool is_blank(const CsvSplitter *splitter, char character)
{
    return (character == ' ' || character == '\t') && character != splitter->delimiter;
}

static bool ends_field(const CsvSplitter *splitter, char character)
{
    return character == splitter->delimiter || character == '\n' || character == '\r';
}

/* A quote inside an unquoted field, as in 5" disk, is an ordinary character. */
static bool opens_field(const CsvSplitter *splitter, const char *quote)
{
    const char *start = splitter->pending.data;
    while (quote > start && is_blank(splitter, quote[-1]))
        quote--;
    return quote == start || ends_field(splitter, quote[-1]);
}

/* The closing quote of the field that opens at `quote`, or `end`. */
static const char *find_closing_quote(const CsvSplitter *splitter, const char *quote, const char *end)
{
    for (const char *at = quote + 1; at < end; at++) {
        bool escapes = *at == '"' ? at[1] == '"' : splitter->backslashes && *at == '\\';
        if (escapes)
            at++;
        else if (*at == '"')
            return at;
    }
    return end;
}

/* Copies a quoted field's inside with doubled quotes in place of backslash escapes. */
static void append_unescaped(Bytes *out, const char *at, const char *end)
{
    for (const char *slash; (slash = memchr(at, '\\', (size_t)(end - at))); at = slash + 2) {
        bytes_append(out, at, (size_t)(slash - at));
        bytes_append(out, slash[1] == '"' ? "\"\"" : slash, slash[1] == '\\' ? 1 : 2);
    }
    bytes_append(out, at, (size_t)(end - at));
}

/* How far the pending text is whole records, and how long they are once copied. */
typedef struct {
    size_t consumed, produced;
} Cut;

static void append_unquoted(const CsvSplitter *splitter, const char *at, const char *end, Bytes *out, Cut *cut)
{
    const char *newline = memrchr(at, splitter->newline, (size_t)(end - at));
    if (newline)
        *cut = (Cut){(size_t)(newline + 1 - splitter->pending.data), out->size + (size_t)(newline + 1 - at)};
    bytes_append(out, at, (size_t)(end - at));
}

static bool copy_records(CsvSplitter *splitter, Bytes *out, Cut *cut, Error *error)
{
    const char *at = splitter->pending.data;
    const char *end = at + splitter->pending.size;
    for (const char *quote; (quote = memchr(at, '"', (size_t)(end - at)));) {
        append_unquoted(splitter, at, quote + 1, out, cut);
        at = quote + 1;
        if (!opens_field(splitter, quote))
            continue;
        const char *closing = find_closing_quote(splitter, quote, end);
        if (closing == end)
            return !splitter->at_end || refuse(splitter, quote, "a quoted field is never closed", error);
        const char *after = closing + 1;
        while (is_blank(splitter, *after))
            after++;
        if (after < end && !ends_field(splitter, *after))
            return refuse(splitter, closing, "text follows the closing quote of a field", error);
        bytes_append_text(out, CSV_QUOTED_MARK);
        if (splitter->backslashes)
            append_unescaped(out, at, closing + 1);
        else
            bytes_append(out, at, (size_t)(closing + 1 - at));
        at = closing + 1;
    }
    append_unquoted(splitter, at, end, out, cut);
    if (splitter->at_end)
        *cut = (Cut){splitter->pending.size, out->size};
    return true;
}

bool csv_splitter_next(CsvSplitter *splitter, CsvPiece *piece, Error *error)
{
    Cut cut = {0};
    for (size_t wanted = PIECE_SIZE;; wanted = 2 * splitter->pending.size) {
        piece->text.size = 0;
        if (!csv_splitter_fill(splitter, wanted, error) || !copy_records(splitter, &piece->text, &cut, error))
            return false;
        if (piece->text.failed)
            return error_memory(error);
        if (cut.consumed || splitter->at_end)
            break;
        if (splitter->pending.size > MAX_RECORD_SIZE)
            return refuse(splitter, splitter->pending.data, "a row is longer than the limit of 64 MiB", error);
    }
    piece->text.size = cut.produced;
    piece->first_line = splitter->line;
    csv_splitter_skip(splitter, cut.consumed);
    return true;
}
