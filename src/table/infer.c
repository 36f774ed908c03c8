#include "table/infer.h"

#include <strings.h>

#include "table/csv_parse.h"

typedef struct {
    int64_t *numbers;
    bool *is_null; /* both are indexed by code */
    const char *ambiguous;
} Conversion;

/* Spellings that a declared type accepts, but that are no evidence for it. */
static bool is_misleading(ValueType type, const char *text)
{
    switch (type) {
    case VALUE_INTEGER:
    case VALUE_REAL: /* a code such as 007, or an identifier too long for a double */
        text += *text == '-' || *text == '+';
        return (text[0] == '0' && text[1] >= '0' && text[1] <= '9') ||
               (type == VALUE_REAL && strlen(text) > 18 && !strpbrk(text, ".,"));
    case VALUE_BOOLEAN:
        return strcasecmp(text, "true") != 0 && strcasecmp(text, "false") != 0;
    case VALUE_DATE:
        return strchr(text, ':');
    default:
        return false;
    }
}

static bool convert(const Dictionary *texts, ValueType type, Spelling spelling, Conversion *conversion)
{
    bool any = false;
    const char *hints[MARK_HINT_COUNT] = {NULL};
    conversion->ambiguous = NULL;
    conversion->is_null[0] = true;
    for (uint32_t code = 1; code <= texts->count; code++) {
        const char *text = texts->texts[code - 1];
        conversion->is_null[code] = csv_is_missing_value(text);
        if (conversion->is_null[code])
            continue;
        ParseResult result = value_parse(type, text, strlen(text), spelling, &conversion->numbers[code]);
        if (result == PARSE_INVALID || is_misleading(type, text))
            return false;
        if (result == PARSE_AMBIGUOUS && type == VALUE_INTEGER)
            return false; /* 1.234 is a fine real */
        if (result == PARSE_AMBIGUOUS)
            conversion->ambiguous = text;
        if (type == VALUE_REAL && !spelling.decimal_mark)
            hints[number_mark_hint(text)] = text;
        any = true;
    }
    if (hints[MARK_COMMA] && hints[MARK_DOUBTFUL_POINT])
        conversion->ambiguous = hints[MARK_DOUBTFUL_POINT];
    return any;
}

bool infer_column_type(Arena *arena, ColumnData *column, uint32_t row_count, Spelling spelling, Error *error)
{
    uint32_t count = column->dictionary.count + 1;
    Conversion conversion = {NEW(arena, int64_t, count), NEW(arena, bool, count), NULL};
    if (!conversion.numbers || !conversion.is_null)
        return error_memory(error);
    for (ValueType type = 0; type < VALUE_TYPE_COUNT; type++) {
        if (type == VALUE_TEXT || !convert(&column->dictionary, type, spelling, &conversion))
            continue;
        if (conversion.ambiguous)
            return error_set(error, "\"%.80s\" is ambiguous (set \"%s\" in the config)", conversion.ambiguous,
                             value_type_is_numeric(type) ? "decimal" : "date_order");
        ColumnChunk chunk = {.count = count, .numbers = conversion.numbers, .is_null = conversion.is_null};
        ColumnData converted;
        if (!column_build(arena, type, &chunk, 1, &converted))
            return error_memory(error);
        for (uint32_t row = 0; row < row_count; row++)
            column->codes[row] = converted.codes[column->codes[row]];
        column->dictionary = converted.dictionary;
        break;
    }
    return true;
}
