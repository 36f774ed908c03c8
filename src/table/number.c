#include "table/number.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, SAFE_DIGITS = 18, GROUP_DIGITS = 3 };

static const char DIGITS[] = "0123456789";

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static size_t sign_length(const char *text)
{
    return *text == '-' || *text == '+';
}

/* Whether "1,234" might as well be a thousand as one. */
static bool could_be_grouped(const char *text, const char *separator)
{
    text += sign_length(text);
    return separator > text && separator - text <= GROUP_DIGITS && *text != '0' &&
           strspn(separator + 1, DIGITS) == GROUP_DIGITS && !separator[1 + GROUP_DIGITS];
}

/* The decimal mark that the text itself implies, or 0 if it could be either. A lone point is a decimal point. */
static char implied_mark(const char *text)
{
    const char *comma = strrchr(text, ',');
    const char *point = strrchr(text, '.');
    if (comma && point)
        return comma > point ? ',' : '.';
    if (point)
        return point == strchr(text, '.') ? '.' : ',';
    if (!comma || comma != strchr(text, ','))
        return '.';
    return could_be_grouped(text, comma) ? '\0' : ',';
}

MarkHint number_mark_hint(const char *text)
{
    if (implied_mark(text) == ',')
        return MARK_COMMA;
    const char *separator = strpbrk(text, ".,");
    return separator && could_be_grouped(text, separator) ? MARK_DOUBTFUL_POINT : MARK_NO_DOUBT;
}

/* Plain, no-break and narrow no-break spaces, apostrophes, and the mark that is not the decimal one. */
static size_t group_separator_length(const char *at, char mark)
{
    if (*at == ' ' || *at == '\'' || *at == (mark == '.' ? ',' : '.'))
        return 1;
    return strncmp(at, "\xc2\xa0", 2) == 0 ? 2 : strncmp(at, "\xe2\x80\xaf", 3) == 0 ? 3 : 0;
}

/* Copies the number into `plain` in C's notation. */
static ParseResult normalise(const char *text, size_t length, char mark, char plain[LONGEST_NUMBER])
{
    if (!length || length >= LONGEST_NUMBER)
        return PARSE_INVALID;
    memcpy(plain, text, length);
    plain[length] = '\0';
    if (!mark)
        mark = implied_mark(plain);
    if (!mark)
        return PARSE_AMBIGUOUS;
    char *to = plain;
    const char *from = plain;
    if (strncmp(from, "\xe2\x88\x92", 3) == 0) { /* the typographic minus */
        *to++ = '-';
        from += 3;
    }
    for (bool in_fraction = false; *from;) {
        size_t skip = group_separator_length(from, mark);
        if (skip && (in_fraction || to == plain || !is_digit(to[-1]) || strspn(from + skip, DIGITS) != GROUP_DIGITS))
            return PARSE_INVALID;
        from += skip;
        in_fraction |= *from == mark;
        *to++ = (char)(*from == mark ? '.' : *from);
        from++;
    }
    *to = '\0';
    return PARSE_OK;
}

/* The host program may have set a locale with decimal commas. glibc's C locale is static: nothing is allocated. */
static bool read_double(const char *text, double *real)
{
    char *end = NULL;
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return false;
    *real = strtod_l(text, &end, c_locale);
    freelocale(c_locale);
    return end != text && !*end && !strpbrk(text, "xX(");
}

bool number_integer_part(const char *text, IntegerPart *part)
{
    double real;
    if (!read_double(text, &real))
        return false;
    int sign = *text == '-' && !isnan(real) ? -1 : 1;
    *part = (IntegerPart){sign < 0 ? INT64_MIN : INT64_MAX, sign};
    if (!(fabs(real) < 1e19))
        return true;
    const char *at = text + sign_length(text);
    const char *exponent = strpbrk(at, "eE");
    long shift = exponent ? strtol(exponent + 1, NULL, 10) : 0;
    long whole_digits = (long)strspn(at, DIGITS) + MAX(MIN(shift, LONGEST_NUMBER), -LONGEST_NUMBER);
    uint64_t magnitude = 0;
    bool fraction = false;
    for (; *at && at != exponent; at++)
        if (is_digit(*at) && whole_digits-- > 0)
            magnitude = 10 * magnitude + (uint64_t)(*at - '0');
        else
            fraction |= *at != '0' && *at != '.';
    for (; whole_digits > 0; whole_digits--)
        magnitude *= 10;
    if (magnitude <= (uint64_t)INT64_MAX + (sign < 0))
        *part = (IntegerPart){(int64_t)(sign < 0 ? -magnitude : magnitude), fraction ? sign : 0};
    return true;
}

static bool parse_plain_integer(const char *text, size_t length, int64_t *number)
{
    size_t at = length && *text == '-';
    if (at == length || length > SAFE_DIGITS)
        return false;
    int64_t magnitude = 0;
    for (; at < length; at++) {
        if (!is_digit(text[at]))
            return false;
        magnitude = 10 * magnitude + (text[at] - '0');
    }
    *number = *text == '-' ? -magnitude : magnitude;
    return true;
}

ParseResult number_parse_integer(const char *text, size_t length, char mark, int64_t *number)
{
    if (parse_plain_integer(text, length, number))
        return PARSE_OK;
    char plain[LONGEST_NUMBER];
    ParseResult result = normalise(text, length, mark, plain);
    if (result != PARSE_OK)
        return result;
    const char *point = strchr(plain, '.');
    if (!mark && point && could_be_grouped(plain, point))
        return PARSE_AMBIGUOUS; /* "1.000" */
    IntegerPart part;
    if (!number_integer_part(plain, &part) || part.remainder)
        return PARSE_INVALID;
    *number = part.truncated;
    return PARSE_OK;
}

ParseResult number_parse_real(const char *text, size_t length, char mark, int64_t *number)
{
    char plain[LONGEST_NUMBER];
    double real;
    ParseResult result = normalise(text, length, mark, plain);
    if (result != PARSE_OK)
        return result;
    if (!read_double(plain, &real))
        return PARSE_INVALID;
    *number = value_from_real(real);
    return PARSE_OK;
}
