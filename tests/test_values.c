#include "support.h"

#include "query/pattern.h"

static void expect_spelling(ValueType type, const char *text, const char *literal)
{
    Value value = {0};
    Bytes out = {0};
    ParseResult result = value_parse(type, text, strlen(text), (Spelling){0}, &value.number);
    if (result == PARSE_OK)
        value_write_literal(&out, type, value);
    assert_string_equal(result == PARSE_OK ? out.data : result == PARSE_INVALID ? "invalid" : "ambiguous", literal);
    bytes_free(&out);
}

static void numbers_are_read_exactly_or_refused(void **state)
{
    (void)state;
    const char *const integers[][2] = {{"-2", "-2"},
                                       {" +3.0 ", "3"},
                                       {"1e3", "1000"},
                                       {"1,234,567", "1234567"},
                                       {"9223372036854775807", "9223372036854775807"},
                                       {"-9223372036854775808", "-9223372036854775808"},
                                       {"9007199254740993.0", "9007199254740993"},
                                       {"9223372036854775808", "invalid"},
                                       {"2.5", "invalid"},
                                       {"0x10", "invalid"},
                                       {"1,000", "ambiguous"},
                                       {"1.000", "ambiguous"},
                                       {"-", "invalid"},
                                       {"1 2", "invalid"}};
    const char *const reals[][2] = {{"4,67", "4.67"},       {"1.234,5", "1234.5"}, {"1,234.5", "1234.5"},
                                    {"1,234", "ambiguous"}, {"0,234", "0.234"},    {"-Inf", "'-Infinity'"},
                                    {"-0.0", "0"},          {"1.2.3", "invalid"}};
    for (size_t i = 0; i < LENGTH(integers); i++)
        expect_spelling(VALUE_INTEGER, integers[i][0], integers[i][1]);
    for (size_t i = 0; i < LENGTH(reals); i++)
        expect_spelling(VALUE_REAL, reals[i][0], reals[i][1]);
}

static void dates_are_read_only_when_unambiguous(void **state)
{
    (void)state;
    const char *const same[] = {"2024-02-29",  "2024/2/29",           "20240229",    "29.02.2024",
                                "29/02/2024",  "2/29/2024",           "29 Feb 2024", "February 29, 2024",
                                "29-FEB-2024", "2024-02-29T00:00:00Z"};
    for (size_t i = 0; i < LENGTH(same); i++)
        expect_spelling(VALUE_DATE, same[i], "'2024-02-29'::date");
    expect_spelling(VALUE_DATE, "01/02/2024", "ambiguous");
    expect_spelling(VALUE_DATE, "2023-02-29", "invalid");
    expect_spelling(VALUE_DATE, "13/02/24", "invalid");
    expect_spelling(VALUE_TIMESTAMP, "1970-01-01T01:00:00.25+02:00", "'1969-12-31 23:00:00.250000'::timestamp");
    expect_spelling(VALUE_TIME, "12:05 AM", "'00:05:00'::time");
}

static void patterns_match_as_in_sql(void **state)
{
    (void)state;
    const struct {
        const char *pattern, *text;
        bool ignores_case, matches;
    } cases[] = {{"%ab%ab", "abcabab", false, true}, {"%ab", "aba", false, false},
                 {"_x", "éx", false, true},          {"a\\%", "a%", false, true},
                 {"a\\%", "ab", false, false},       {"", "", false, true},
                 {"%_", "", false, false},           {"É%", "école", true, true},
                 {"A", "a", false, false},           {"a%", "AB", true, true}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Arena arena = {0};
        Pattern pattern;
        assert_succeeds(pattern_compile(&arena, cases[i].pattern, cases[i].ignores_case, &pattern));
        assert_int_equal(pattern_matches(&pattern, cases[i].text), cases[i].matches);
        pattern_free(&pattern);
        arena_free(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_exactly_or_refused),
        cmocka_unit_test(dates_are_read_only_when_unambiguous),
        cmocka_unit_test(patterns_match_as_in_sql),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
