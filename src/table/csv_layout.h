/* Finds out from the start of a file what its delimiter is, where the data begins and which field is which column. */
#ifndef SSPN_TABLE_CSV_LAYOUT_H
#define SSPN_TABLE_CSV_LAYOUT_H

#include "table/csv_split.h"
#include "table/schema.h"

typedef struct {
    int field_count;
    int *column_of_field; /* NONE for a field that is not kept */
    const char **labels;  /* per column, its name as the file spells it */
    bool has_header;
    bool quotes_everything; /* then "" is the only way left to write NULL */
} CsvLayout;

/* `declared` lists the file's columns in order and `table` those to keep. If both have no columns, `table` gets the
 * header's, as text. Sets the splitter's delimiter and newline, and leaves it at the first row of data. */
bool csv_layout_detect(Arena *arena, CsvSplitter *splitter, const CsvDialect *dialect, const Table *declared,
                       Table *table, CsvLayout *layout, Progress *progress, Error *error);

#endif
