/* Finds tables' files in a directory: NAME.csv, .tsv or .txt, with or without .gz, in any case. */
#ifndef SSPN_TABLE_CSV_DIRECTORY_H
#define SSPN_TABLE_CSV_DIRECTORY_H

#include "table/schema.h"

/* Returns the path of the table's one file, or NULL. */
const char *csv_directory_find(Arena *arena, const char *directory, const char *table, Error *error);
/* Declares one table without columns for each .csv or .tsv file, in order of name. */
bool csv_directory_declare(Schema *schema, const char *directory, Error *error);

#endif
