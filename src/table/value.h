/* Column types and their values. Every value but text is one int64 that sorts as the value does. */
#ifndef SSPN_TABLE_VALUE_H
#define SSPN_TABLE_VALUE_H

#include "base/bytes.h"

/* The numbers are stored in files. */
typedef enum {
    VALUE_INTEGER,
    VALUE_REAL,      /* see value_from_real */
    VALUE_BOOLEAN,   /* 0 or 1 */
    VALUE_TEXT,      /* UTF-8, ordered by bytes */
    VALUE_DATE,      /* a timestamp at midnight */
    VALUE_TIME,      /* microseconds since midnight */
    VALUE_TIMESTAMP, /* microseconds since 1970 in UTC; the int64 extremes are the infinities */
    VALUE_TYPE_COUNT
} ValueType;

typedef struct {
    int64_t number;
    const char *text; /* NULL unless the type is text */
} Value;

#define MICROSECONDS_PER_DAY INT64_C(86400000000)

typedef enum { DATE_ORDER_UNKNOWN, DATE_ORDER_DAY_FIRST, DATE_ORDER_MONTH_FIRST } DateOrder;

/* Settles spellings that differ by country. Zeroed, it accepts only those with one possible meaning. */
typedef struct {
    char decimal_mark; /* '.', ',' or 0 */
    DateOrder date_order;
} Spelling;

typedef enum { PARSE_OK, PARSE_INVALID, PARSE_AMBIGUOUS } ParseResult;

/* Reads a value of any type but text. Surrounding blanks are ignored. */
ParseResult value_parse(ValueType type, const char *text, size_t length, Spelling spelling, int64_t *number);
/* Appends an SQL literal that reads back as the same value. */
void value_write_literal(Bytes *out, ValueType type, Value value);

/* As in PostgreSQL, the zeros are equal and NaN is above everything. */
int64_t value_from_real(double real);
double value_to_real(int64_t number);

static inline bool value_type_is_numeric(ValueType type)
{
    return type == VALUE_INTEGER || type == VALUE_REAL;
}

static inline bool value_type_has_date(ValueType type)
{
    return type == VALUE_DATE || type == VALUE_TIMESTAMP;
}

/* Whether the types spell equal values with equal numbers. */
static inline bool value_types_match(ValueType a, ValueType b)
{
    return a == b || (value_type_has_date(a) && value_type_has_date(b));
}

static inline bool value_types_comparable(ValueType a, ValueType b)
{
    return value_types_match(a, b) || (value_type_is_numeric(a) && value_type_is_numeric(b));
}

/* The SQL name, and a phrase for messages such as "an integer". */
const char *value_type_name(ValueType type);
const char *value_type_phrase(ValueType type);

#endif
