/* From a SELECT statement to a query. The select list and ORDER BY do not change the rows of the join and are
 * ignored; everything else is understood or refused by name and position. */
#ifndef SSPN_SQL_SELECT_H
#define SSPN_SQL_SELECT_H

#include "query/query.h"
#include "sql/statement.h"

/* `query` is empty, with its arena and catalog set. */
bool select_parse(const Statement *statement, Query *query, Error *error);

#endif
