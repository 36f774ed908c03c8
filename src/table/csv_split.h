/* Cuts CSV text into pieces of whole records, which libcsv can then parse side by side. On the way it checks the
 * quoting and rewrites backslash escapes, which libcsv does not know, as doubled quotes. */
#ifndef SSPN_TABLE_CSV_SPLIT_H
#define SSPN_TABLE_CSV_SPLIT_H

#include "base/input.h"
#include "table/csv_dialect.h"

typedef struct {
    TextSource *source;
    char delimiter, newline;
    bool backslashes;
    Bytes pending;    /* read but not yet handed out; starts at a record */
    uint64_t line;    /* of the first pending byte */
    bool at_end;      /* of the source */
    bool bad_quoting; /* the cause of the last failure */
} CsvSplitter;

/* libcsv does not tell whether a field was quoted, so in a piece such a field starts with these bytes, which no UTF-8
 * text has. */
#define CSV_QUOTED_MARK "\xc0\x80"
enum { CSV_QUOTED_MARK_SIZE = 2 };

typedef struct {
    Bytes text;
    uint64_t first_line;
} CsvPiece;

/* Reads until at least `size` bytes are pending or the source ends. */
bool csv_splitter_fill(CsvSplitter *splitter, size_t size, Error *error);
/* Drops the first `size` pending bytes, counting their lines. */
void csv_splitter_skip(CsvSplitter *splitter, size_t size);
/* Replaces the piece's text with the next records; it is empty at the end. */
bool csv_splitter_next(CsvSplitter *splitter, CsvPiece *piece, Error *error);

#endif
