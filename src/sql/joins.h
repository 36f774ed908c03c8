/* Finds join keys in a workload. Only its equalities between columns are looked at, never its filters or labels. */
#ifndef SSPN_SQL_JOINS_H
#define SSPN_SQL_JOINS_H

#include "sql/workload.h"
#include "table/schema.h"

/* Adds a link for each pair of relations that a parsed query joins; several equalities make one composite key. */
bool joins_add_links(Schema *schema, const Workload *workload, Error *error);

#endif
