/* How a CSV file is written. Zeroed fields are detected from the file or take their usual meaning. */
#ifndef SSPN_TABLE_CSV_DIALECT_H
#define SSPN_TABLE_CSV_DIALECT_H

#include "table/value.h"

typedef enum { ESCAPE_DETECT, ESCAPE_DOUBLED, ESCAPE_BACKSLASH } QuoteEscape;
typedef enum { HEADER_DETECT, HEADER_PRESENT, HEADER_ABSENT } HeaderPresence;

typedef struct {
    const char *file; /* within the data directory */
    const char *encoding;
    char delimiter;
    QuoteEscape escape;
    HeaderPresence header;
    int skip_lines;
    Spelling spelling;
    size_t null_count;
    const char **nulls;    /* further spellings of NULL, in columns of any type */
    bool quotes_mean_text; /* even if all fields have them, so "" is never NULL */
    bool strict;           /* refuse rows that end early */
} CsvDialect;

#define MAX_RECORD_SIZE (64 * MEBIBYTE)

#endif
