#include "table/value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "table/calendar.h"
#include "table/number.h"

static const struct {
    const char *name, *phrase;
} TYPES[VALUE_TYPE_COUNT] = {
    [VALUE_INTEGER] = {"bigint", "an integer"},
    [VALUE_REAL] = {"double precision", "a number"},
    [VALUE_BOOLEAN] = {"boolean", "a boolean"},
    [VALUE_TEXT] = {"text", "text"},
    [VALUE_DATE] = {"date", "a date"},
    [VALUE_TIME] = {"time", "a time"},
    [VALUE_TIMESTAMP] = {"timestamp", "a timestamp"},
};

const char *value_type_name(ValueType type)
{
    return TYPES[type].name;
}

const char *value_type_phrase(ValueType type)
{
    return TYPES[type].phrase;
}

int64_t value_from_real(double real)
{
    if (isnan(real))
        return INT64_MAX;
    double magnitude = fabs(real);
    int64_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    return real < 0 ? -bits : bits;
}

double value_to_real(int64_t number)
{
    uint64_t bits = number < 0 ? -(uint64_t)number : (uint64_t)number;
    double magnitude;
    memcpy(&magnitude, &bits, sizeof magnitude);
    return number < 0 ? -magnitude : magnitude;
}

static ParseResult parse_boolean(const char *text, size_t length, int64_t *number)
{
    static const char *const WORDS[] = {"false", "true", "f", "t", "no", "yes", "n", "y", "off", "on", "0", "1"};
    for (size_t i = 0; i < LENGTH(WORDS); i++)
        if (strlen(WORDS[i]) == length && strncasecmp(text, WORDS[i], length) == 0) {
            *number = (int64_t)(i % 2);
            return PARSE_OK;
        }
    return PARSE_INVALID;
}

ParseResult value_parse(ValueType type, const char *text, size_t length, Spelling spelling, int64_t *number)
{
    for (; length && (*text == ' ' || *text == '\t'); length--)
        text++;
    while (length && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        length--;
    switch (type) {
    case VALUE_INTEGER:
        return number_parse_integer(text, length, spelling.decimal_mark, number);
    case VALUE_REAL:
        return number_parse_real(text, length, spelling.decimal_mark, number);
    case VALUE_BOOLEAN:
        return parse_boolean(text, length, number);
    default:
        return calendar_parse(type, text, length, spelling.date_order, number);
    }
}

static void write_real(Bytes *out, double real)
{
    char text[32];
    if (!isfinite(real)) {
        bytes_append_quoted(out, isnan(real) ? "NaN" : real < 0 ? "-Infinity" : "Infinity", '\'');
        return;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, real);
        if (strtod(text, NULL) == real)
            break;
    }
    bytes_append_text(out, text);
}

/* Workloads have one query per line, so line breaks are written as escapes. */
static void write_text(Bytes *out, const char *text)
{
    if (!strpbrk(text, "\r\n")) {
        bytes_append_quoted(out, text, '\'');
        return;
    }
    bytes_append_text(out, "E'");
    for (const char *at = text; *at; at++)
        if (strchr("\r\n\\'", *at))
            bytes_format(out, "\\x%02x", *at);
        else
            bytes_append(out, at, 1);
    bytes_append_text(out, "'");
}

void value_write_literal(Bytes *out, ValueType type, Value value)
{
    switch (type) {
    case VALUE_INTEGER:
        bytes_format(out, "%lld", (long long)value.number);
        break;
    case VALUE_REAL:
        write_real(out, value_to_real(value.number));
        break;
    case VALUE_BOOLEAN:
        bytes_append_text(out, value.number ? "true" : "false");
        break;
    case VALUE_TEXT:
        write_text(out, value.text);
        break;
    default:
        if (type == VALUE_DATE && value.number % MICROSECONDS_PER_DAY)
            type = VALUE_TIMESTAMP;
        bytes_append_text(out, "'");
        calendar_write(out, type, value.number);
        bytes_format(out, "'::%s", value_type_name(type));
    }
}
