/* Dates, times and timestamps as text, in the Gregorian calendar. */
#ifndef SSPN_TABLE_CALENDAR_H
#define SSPN_TABLE_CALENDAR_H

#include "table/value.h"

/* A timestamp's zone offset is applied, giving UTC. A date or a time of day is taken as written. */
ParseResult calendar_parse(ValueType type, const char *text, size_t length, DateOrder order, int64_t *number);
/* Appends the ISO form. */
void calendar_write(Bytes *out, ValueType type, int64_t number);

#endif
