/* The column store as a psql script, so that PostgreSQL sees exactly the rows that sspn does. */
#ifndef SSPN_SQL_DUMP_H
#define SSPN_SQL_DUMP_H

#include "base/output.h"
#include "table/store.h"

/* Creates and fills every table, indexes its keys, and analyses it. */
bool dump_store(Output *output, const Store *store, Error *error);

#endif
