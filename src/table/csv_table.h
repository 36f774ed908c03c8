/* Reads one table from CSV text: pieces are parsed in parallel, then columns are built in parallel. */
#ifndef SSPN_TABLE_CSV_TABLE_H
#define SSPN_TABLE_CSV_TABLE_H

#include "base/input.h"
#include "table/column.h"
#include "table/csv_dialect.h"
#include "table/schema.h"

typedef struct {
    Arena arena;
    Table table; /* in: the name and the columns to keep, none to infer them; out: also their sizes */
    ColumnData *columns;
    bool bad_quoting;        /* the cause of a failure, which another kind of escape might cure */
    uint64_t size, checksum; /* of the rows' text */
} LoadedTable;

/* Whatever the result, the caller frees the arena. */
bool csv_read_table(TextSource *source, const CsvDialect *dialect, const DeclaredTable *declared, LoadedTable *loaded,
                    Progress *progress, Error *error);
/* The same from a file. Where the dialect leaves it open, the file is read again with backslash escapes if doubled
 * quotes make no sense of it, and as Windows-1252 if it is not UTF-8. */
bool csv_read_file(const char *path, const CsvDialect *dialect, const DeclaredTable *declared, LoadedTable *loaded,
                   Progress *progress, Error *error);

#endif
