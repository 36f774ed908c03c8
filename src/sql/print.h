/* From a query back to SQL that both sspn and PostgreSQL read. */
#ifndef SSPN_SQL_PRINT_H
#define SSPN_SQL_PRINT_H

#include "query/query.h"

/* Appends "SELECT COUNT(*) FROM ... WHERE ...;" on one line. */
void print_query(Bytes *out, const Query *query);
/* Appends a name, quoted if it must be. */
void print_name(Bytes *out, const char *name);

#endif
