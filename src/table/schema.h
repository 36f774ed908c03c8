/* The tables that the user declared, and the links between their columns from which join keys are derived. */
#ifndef SSPN_TABLE_SCHEMA_H
#define SSPN_TABLE_SCHEMA_H

#include "base/progress.h"
#include "table/catalog.h"

typedef struct {
    const char *table;
    int width; /* 0 stands for the table's primary key */
    const char *columns[MAX_KEY_WIDTH];
} ColumnList;

/* A foreign key, or a join seen in a workload. Links go by name, because two keys that refer to one absent table still
 * join with each other. */
typedef struct {
    ColumnList ends[2];
} Link;

typedef struct {
    Table table;           /* without rows or keys; without columns if they are to be inferred from the file */
    const char *namespace; /* set only when read from a database */
    ColumnList primary_key;
    bool has_required_column; /* so that a row of only NULLs cannot be data */
} DeclaredTable;

typedef struct {
    Arena arena;
    int table_count, link_count;
    DeclaredTable *tables;
    Link *links;
} Schema;

/* Names are copied. Results are valid until the next addition; NULL on failure. */
DeclaredTable *schema_add_table(Schema *schema, const char *name, Error *error);
Column *schema_add_column(Schema *schema, DeclaredTable *declared, const char *name, Error *error);
bool schema_add_link(Schema *schema, const Link *link, Error *error);
bool schema_copy_names(Schema *schema, ColumnList *list);
DeclaredTable *schema_find_table(const Schema *schema, const char *name);
void schema_free(Schema *schema);

/* Sets the type from a PostgreSQL type name; `precision` and `scale` are its modifiers or NONE. Types that are not
 * known are read as text. */
void column_set_sql_type(Column *column, const char *name, int precision, int scale);

/* Gives the tables of `catalog` their keys: linked columns are of one kind, and keys of the same kinds share a domain.
 */
bool schema_derive_keys(Schema *schema, Arena *arena, Catalog *catalog, Progress *progress, Error *error);

#endif
