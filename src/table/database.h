/* Reads a schema and its rows from a running PostgreSQL server, all as of one moment. */
#ifndef SSPN_TABLE_DATABASE_H
#define SSPN_TABLE_DATABASE_H

#include <libpq-fe.h>

#include "table/csv_table.h"

typedef struct {
    PGconn *connection;
} Database;

/* Whatever the result, database_close must follow. */
bool database_open(Database *database, const char *connection_string, Error *error);
void database_close(Database *database);

/* Declares the user's tables, with partitions as part of their parent, and their foreign keys. */
bool database_read_schema(Database *database, Schema *schema, Progress *progress, Error *error);
/* Reads the columns of `loaded->table`, as csv_read_table does. */
bool database_read_table(Database *database, const DeclaredTable *declared, LoadedTable *loaded, Progress *progress,
                         Error *error);

#endif
