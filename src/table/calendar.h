/* Dates, times and timestamps as text, in the Gregorian calendar. */
#ifndef SSPN_TABLE_CALENDAR_H
#define SSPN_TABLE_CALENDAR_H

#include "table/value.h"

/* A zone offset is applied, giving UTC. A date takes the day of a timestamp as written. */
ParseResult calendar_parse(ValueType type, const char *text, size_t length, DateOrder order, int64_t *number);
/* Appends the ISO form. */
void calendar_write(Bytes *out, ValueType type, int64_t number);
/* Midnight of a timestamp's day. */
int64_t calendar_day_start(int64_t timestamp);

#endif
