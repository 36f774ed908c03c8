#include "query/filter.h"

#include "base/hash.h"
#include "table/number.h"

static const Spelling SQL_SPELLING = {.decimal_mark = '.'};

Filter *filter_junction(Arena *arena, FilterKind kind)
{
    Filter junction = {.kind = kind, .subject = {NONE, NONE}};
    return COPY(arena, Filter, &junction, 1);
}

static int merge_subjects(int a, int b)
{
    return a == NONE || a == b ? b : b == NONE ? a : SEVERAL;
}

void filter_append(Filter *junction, Filter *child)
{
    bool splice = child->kind == junction->kind;
    if (splice && !child->children)
        return;
    junction->subject.relation = merge_subjects(junction->subject.relation, child->subject.relation);
    junction->subject.column = merge_subjects(junction->subject.column, child->subject.column);
    junction->depth = MAX(junction->depth, child->depth + !splice);
    *(junction->last_child ? &junction->last_child->next : &junction->children) = splice ? child->children : child;
    junction->last_child = splice ? child->last_child : child;
    junction->last_child->next = NULL;
}

bool filter_append_copy(Arena *arena, Filter *junction, const Filter *part)
{
    Filter *copy = COPY(arena, Filter, part, 1);
    if (copy)
        filter_append(junction, copy);
    return copy;
}

void filter_negate(Filter *filter)
{
    filter->kind ^= 1;
    for (Filter *child = filter->children; child; child = child->next)
        filter_negate(child);
}

FilterKind filter_mirror(FilterKind kind)
{
    switch (kind) {
    case FILTER_LESS:
        return FILTER_GREATER;
    case FILTER_GREATER:
        return FILTER_LESS;
    case FILTER_LESS_EQUAL:
        return FILTER_GREATER_EQUAL;
    case FILTER_GREATER_EQUAL:
        return FILTER_LESS_EQUAL;
    default:
        return kind;
    }
}

/* Restates a comparison with any number as one with an integer: x < 2.5 is x <= 2. */
static void compare_with_integer(Filter *filter, IntegerPart part)
{
    filter->value.number = part.truncated;
    if (!part.remainder)
        return;
    if (filter->kind == FILTER_EQUAL || filter->kind == FILTER_NOT_EQUAL) {
        filter->kind = filter->kind == FILTER_EQUAL ? FILTER_LESS : FILTER_GREATER_EQUAL;
        filter->value.number = INT64_MIN;
    } else if (filter->kind == FILTER_LESS || filter->kind == FILTER_LESS_EQUAL) {
        filter->kind = part.remainder > 0 ? FILTER_LESS_EQUAL : FILTER_LESS;
    } else {
        filter->kind = part.remainder > 0 ? FILTER_GREATER : FILTER_GREATER_EQUAL;
    }
}

static bool ends_in_escape(const char *pattern)
{
    while (*pattern)
        if (*pattern++ == '\\' && !*pattern++)
            return true;
    return false;
}

static bool set_text(Arena *arena, Filter *filter, const Column *column, const char *text, Error *error)
{
    size_t length = strlen(text);
    if (filter->kind >= FILTER_LIKE && ends_in_escape(text))
        return error_set(error, "the pattern '%.80s' ends with its escape character", text);
    while (filter->kind < FILTER_LIKE && column->is_padded && length && text[length - 1] == ' ')
        length--;
    filter->value.text = arena_text(arena, text, length);
    return filter->value.text || error_memory(error);
}

static bool set_value(Arena *arena, Filter *filter, const Column *column, Literal literal, Error *error)
{
    ValueType type = literal.is_typed ? literal.type : column->type;
    if (filter->kind >= FILTER_LIKE && column->type != VALUE_TEXT)
        return error_set(error, "LIKE needs text, and column \"%s\" is %s", column->name,
                         value_type_phrase(column->type));
    if (!value_types_comparable(type, column->type))
        return error_set(error, "column \"%s\" is %s and cannot be compared with %s", column->name,
                         value_type_phrase(column->type), value_type_phrase(type));
    if (type == VALUE_TEXT)
        return set_text(arena, filter, column, literal.text, error);
    IntegerPart part;
    if (column->type == VALUE_INTEGER && number_integer_part(literal.text, &part)) {
        compare_with_integer(filter, part);
        return true;
    }
    if (value_type_is_numeric(type))
        type = column->type;
    ParseResult result = value_parse(type, literal.text, strlen(literal.text), SQL_SPELLING, &filter->value.number);
    if (result == PARSE_AMBIGUOUS)
        return error_set(error, "'%.80s' is ambiguous; write dates as YYYY-MM-DD", literal.text);
    return result == PARSE_OK || error_set(error, "'%.80s' is not %s", literal.text, value_type_phrase(type));
}

Filter *filter_test(Arena *arena, ColumnReference subject, const Column *column, FilterKind kind, Literal literal,
                    Error *error)
{
    Filter filter = {.kind = kind, .subject = subject};
    if (kind < FILTER_IS_NULL && !literal.text)
        filter.kind = FILTER_UNKNOWN;
    else if (kind < FILTER_IS_NULL && !set_value(arena, &filter, column, literal, error))
        return NULL;
    Filter *copy = COPY(arena, Filter, &filter, 1);
    if (!copy)
        error_memory(error);
    return copy;
}

uint64_t filter_signature(const Filter *filter)
{
    if (!filter)
        return hash_combine(FILTER_AND, 0);
    if (!filter_is_junction(filter)) {
        uint64_t value = filter->value.text ? hash_text(filter->value.text) : (uint64_t)filter->value.number;
        return hash_combine(hash_combine(filter->kind, (uint64_t)filter->subject.column), value);
    }
    uint64_t sum = 0;
    for (const Filter *child = filter->children; child; child = child->next)
        sum += filter_signature(child);
    return hash_combine(filter->kind, sum);
}
