/* Numbers as people write them. `mark` is the decimal mark, or 0 when the text must show which one it uses. */
#ifndef SSPN_TABLE_NUMBER_H
#define SSPN_TABLE_NUMBER_H

#include "table/value.h"

/* Also takes "3.0" and "1e3", but nothing with a fraction or beyond 64 bits. */
ParseResult number_parse_integer(const char *text, size_t length, char mark, int64_t *number);
/* `number` is as from value_from_real. */
ParseResult number_parse_real(const char *text, size_t length, char mark, int64_t *number);

/* What a number says about the decimal mark. Alone, 1.234 is a little over one; beside 2,5 it may be over a thousand.
 */
typedef enum { MARK_NO_DOUBT, MARK_COMMA, MARK_DOUBTFUL_POINT, MARK_HINT_COUNT } MarkHint;
MarkHint number_mark_hint(const char *text);

/* Where a decimal number lies among the 64-bit integers, without the rounding of a double. */
typedef struct {
    int64_t truncated; /* towards zero, and saturated */
    int remainder;     /* the sign of the number minus `truncated` */
} IntegerPart;

/* `text` is in C's notation; infinities and NaN lie beyond all integers. */
bool number_integer_part(const char *text, IntegerPart *part);

#endif
