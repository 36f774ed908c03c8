#include "query/formula.h"

static bool has_atom(const Formula *formula, int column)
{
    for (const Formula *child = formula->children; child; child = child->next)
        if (child->column == column)
            return true;
    return false;
}

static Formula *compile_atom(SpanContext *context, const Filter *junction, int column, const Dictionary *dictionary)
{
    Formula atom = {.column = column, .spans = spans_of_column(context, junction, column, dictionary)};
    return COPY(context->arena, Formula, &atom, 1);
}

Formula *formula_compile(SpanContext *context, const Filter *junction, const Dictionary *const *dictionaries)
{
    Formula formula = {.column = NONE, .is_or = junction->kind == FILTER_OR};
    for (const Filter *child = junction->children; child; child = child->next) {
        /* A constant holds for all or none of any column, so the first will do. */
        int column = child->subject.column == NONE ? 0 : child->subject.column;
        if (column != SEVERAL && has_atom(&formula, column))
            continue;
        Formula *part = column == SEVERAL ? formula_compile(context, child, dictionaries)
                                          : compile_atom(context, junction, column, dictionaries[column]);
        if (!part)
            return NULL;
        /* Kept in order of column, so that the order of a query's conditions does not change any rounding. */
        Formula **link = &formula.children;
        while (*link && (*link)->column > part->column)
            link = &(*link)->next;
        part->next = *link;
        *link = part;
    }
    return context->failed ? NULL : COPY(context->arena, Formula, &formula, 1);
}
