#include "table/calendar.h"

#include <string.h>
#include <strings.h>

#define MICROSECONDS_PER_SECOND INT64_C(1000000)
enum { DAYS_BEFORE_1970 = 719162, FRACTION_DIGITS = 6 };

typedef struct {
    const char *at, *end;
} Cursor;

/* One of a date's three parts. A month given by name has no digits. */
typedef struct {
    int value, digits;
} Part;

static bool take_character(Cursor *cursor, char character)
{
    bool found = cursor->at < cursor->end && *cursor->at == character;
    cursor->at += found;
    return found;
}

static bool take_word(Cursor *cursor, const char *word, size_t length)
{
    bool found = (size_t)(cursor->end - cursor->at) >= length && strncasecmp(cursor->at, word, length) == 0;
    cursor->at += found ? length : 0;
    return found;
}

static Part take_digits(Cursor *cursor, int most)
{
    Part part = {0};
    for (; part.digits < most && cursor->at < cursor->end && *cursor->at >= '0' && *cursor->at <= '9'; part.digits++)
        part.value = 10 * part.value + (*cursor->at++ - '0');
    return part;
}

static Part take_part(Cursor *cursor)
{
    static const char *const MONTHS[] = {"january", "february", "march",     "april",   "may",      "june",
                                         "july",    "august",   "september", "october", "november", "december"};
    Part part = take_digits(cursor, 8);
    for (int month = 0; !part.digits && month < 12; month++)
        if (take_word(cursor, MONTHS[month], strlen(MONTHS[month])) || take_word(cursor, MONTHS[month], 3))
            return (Part){.value = month + 1};
    return part;
}

static char take_separator(Cursor *cursor)
{
    if (cursor->at == cursor->end || !strchr("-/., ", *cursor->at))
        return '\0';
    char separator = *cursor->at++;
    take_character(cursor, ' ');
    return separator;
}

static ParseResult make_date(int year, int month, int day, int64_t *microseconds)
{
    static const int DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (year < 1 || month < 1 || month > 12 || day < 1)
        return PARSE_INVALID;
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > DAYS_BEFORE[month] - DAYS_BEFORE[month - 1] + (leap && month == 2))
        return PARSE_INVALID;
    int past = year - 1;
    int days = 365 * past + past / 4 - past / 100 + past / 400 + DAYS_BEFORE[month - 1] + (leap && month > 2) + day - 1;
    *microseconds = (days - DAYS_BEFORE_1970) * MICROSECONDS_PER_DAY;
    return PARSE_OK;
}

/* Which of "a/b/2024" is the day. Dotted dates are day-first wherever they are used. */
static DateOrder implied_order(Part first, Part second, char separator, DateOrder declared)
{
    if (!first.digits || !second.digits)
        return first.digits ? DATE_ORDER_DAY_FIRST : DATE_ORDER_MONTH_FIRST;
    if (declared != DATE_ORDER_UNKNOWN)
        return declared;
    if (separator == '.' || first.value > 12 || first.value == second.value)
        return DATE_ORDER_DAY_FIRST;
    return second.value > 12 ? DATE_ORDER_MONTH_FIRST : DATE_ORDER_UNKNOWN;
}

static ParseResult take_date(Cursor *cursor, DateOrder order, int64_t *microseconds)
{
    Part first = take_part(cursor);
    if (first.digits == 8)
        return make_date(first.value / 10000, first.value / 100 % 100, first.value % 100, microseconds);
    char separator = take_separator(cursor);
    Part second = take_part(cursor);
    if (!separator || !take_separator(cursor))
        return PARSE_INVALID;
    Part third = take_digits(cursor, 4);
    if (first.digits == 4)
        return make_date(first.value, second.value, third.value, microseconds);
    if (third.digits != 4) /* a two-digit year hides its century */
        return PARSE_INVALID;
    order = implied_order(first, second, separator, order);
    if (order == DATE_ORDER_UNKNOWN)
        return PARSE_AMBIGUOUS;
    return order == DATE_ORDER_DAY_FIRST ? make_date(third.value, second.value, first.value, microseconds)
                                         : make_date(third.value, first.value, second.value, microseconds);
}

static int64_t take_fraction(Cursor *cursor)
{
    if (!take_character(cursor, '.') && !take_character(cursor, ','))
        return 0;
    Part fraction = take_digits(cursor, FRACTION_DIGITS);
    for (int digits = fraction.digits; digits < FRACTION_DIGITS; digits++)
        fraction.value *= 10;
    fraction.value += take_digits(cursor, 1).value >= 5;
    take_digits(cursor, 9);
    return fraction.value;
}

static bool take_time(Cursor *cursor, int64_t *microseconds)
{
    Part hour = take_digits(cursor, 2);
    if (!hour.digits || !take_character(cursor, ':'))
        return false;
    Part minute = take_digits(cursor, 2);
    Part second = take_character(cursor, ':') ? take_digits(cursor, 2) : (Part){.digits = 2};
    int64_t fraction = take_fraction(cursor);
    take_character(cursor, ' ');
    bool afternoon = take_word(cursor, "pm", 2);
    if (afternoon || take_word(cursor, "am", 2)) {
        if (hour.value < 1 || hour.value > 12)
            return false;
        hour.value = hour.value % 12 + 12 * afternoon;
    }
    *microseconds = ((hour.value * 60 + minute.value) * 60 + second.value) * MICROSECONDS_PER_SECOND + fraction;
    return minute.digits == 2 && minute.value < 60 && second.digits == 2 && second.value <= 60 &&
           *microseconds <= MICROSECONDS_PER_DAY;
}

static bool take_zone(Cursor *cursor, int64_t *offset)
{
    take_character(cursor, ' ');
    if (take_word(cursor, "z", 1) || take_word(cursor, "utc", 3) || take_word(cursor, "gmt", 3))
        return true;
    int sign = take_character(cursor, '+') ? 1 : take_character(cursor, '-') ? -1 : 0;
    if (!sign)
        return true;
    Part hours = take_digits(cursor, 2);
    take_character(cursor, ':');
    Part minutes = take_digits(cursor, 2);
    int seconds = take_character(cursor, ':') ? take_digits(cursor, 2).value : 0;
    *offset = sign * MICROSECONDS_PER_SECOND * ((hours.value * 60 + minutes.value) * 60 + seconds);
    return hours.digits && hours.value < 16 && minutes.value < 60;
}

static bool is_infinity(Cursor cursor, int64_t *number)
{
    *number = take_character(&cursor, '-') ? INT64_MIN : INT64_MAX;
    return take_word(&cursor, "infinity", 8) && cursor.at == cursor.end;
}

ParseResult calendar_parse(ValueType type, const char *text, size_t length, DateOrder order, int64_t *number)
{
    Cursor cursor = {text, text + length};
    int64_t date = 0;
    int64_t time = 0;
    int64_t offset = 0;
    bool has_time = type == VALUE_TIME;
    if (!has_time) {
        ParseResult result = take_date(&cursor, order, &date);
        if (result != PARSE_OK)
            return is_infinity((Cursor){text, text + length}, number) ? PARSE_OK : result;
        has_time = take_character(&cursor, ' ') || take_character(&cursor, 'T');
    }
    if ((has_time && !(take_time(&cursor, &time) && take_zone(&cursor, &offset))) || cursor.at != cursor.end)
        return PARSE_INVALID;
    *number = type == VALUE_DATE ? date : type == VALUE_TIME ? time : date + time - offset;
    return PARSE_OK;
}

static int64_t day_start(int64_t timestamp)
{
    if (timestamp < INT64_MIN + MICROSECONDS_PER_DAY || timestamp == INT64_MAX)
        return timestamp;
    return timestamp - (timestamp % MICROSECONDS_PER_DAY + MICROSECONDS_PER_DAY) % MICROSECONDS_PER_DAY;
}

static void write_time(Bytes *out, int64_t microseconds)
{
    int seconds = (int)(microseconds / MICROSECONDS_PER_SECOND);
    bytes_format(out, "%02d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (microseconds % MICROSECONDS_PER_SECOND)
        bytes_format(out, ".%06d", (int)(microseconds % MICROSECONDS_PER_SECOND));
}

void calendar_write(Bytes *out, ValueType type, int64_t number)
{
    if (type == VALUE_TIME) {
        write_time(out, number);
        return;
    }
    if (number == INT64_MIN || number == INT64_MAX) {
        bytes_append_text(out, number < 0 ? "-infinity" : "infinity");
        return;
    }
    int64_t midnight = day_start(number);
    time_t seconds = (time_t)(midnight / MICROSECONDS_PER_SECOND);
    struct tm day = {0};
    gmtime_r(&seconds, &day);
    bytes_format(out, "%04d-%02d-%02d", day.tm_year + 1900, day.tm_mon + 1, day.tm_mday);
    if (type == VALUE_TIMESTAMP) {
        bytes_append_text(out, " ");
        write_time(out, number - midnight);
    }
}
