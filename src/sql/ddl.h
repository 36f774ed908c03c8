/* Reads table definitions, hand-written or from pg_dump. Statements that define no table or key are passed over. */
#ifndef SSPN_SQL_DDL_H
#define SSPN_SQL_DDL_H

#include "table/schema.h"

bool ddl_read_text(Schema *schema, const char *text, const char *source, Error *error);

#endif
