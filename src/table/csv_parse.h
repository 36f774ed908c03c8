/* Turns one piece of CSV text into typed values, with libcsv. */
#ifndef SSPN_TABLE_CSV_PARSE_H
#define SSPN_TABLE_CSV_PARSE_H

#include "table/column.h"
#include "table/csv_layout.h"
#include "table/number.h"

/* What all pieces of a file share. */
typedef struct {
    const char *name;
    const CsvDialect *dialect;
    const Table *table;
    CsvLayout layout;
    char delimiter, newline;
    bool skips_empty_rows; /* rows of only delimiters, which spreadsheets leave behind */
} CsvFormat;

/* How often something worth a warning happened, and where first. */
typedef struct {
    uint64_t count, first_line;
} Tally;

typedef Tally MarkTallies[MARK_HINT_COUNT];

typedef struct {
    ColumnChunk *chunks; /* one per column */
    MarkTallies *marks;  /* likewise; for real numbers, if the dialect has no decimal mark */
    Tally short_rows, empty_rows;
} CsvRows;

bool csv_parse_piece(Arena *arena, const CsvFormat *format, const CsvPiece *piece, CsvRows *rows, Error *error);

/* Whether text that is no valid value of a column that is not text stands for a missing one, like NA. */
bool csv_is_missing_value(const char *text);

#endif
