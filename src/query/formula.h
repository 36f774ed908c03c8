/* A filter resolved against a table's dictionaries: every largest part that tests one column has become spans. */
#ifndef SSPN_QUERY_FORMULA_H
#define SSPN_QUERY_FORMULA_H

#include "query/spans.h"

typedef struct Formula {
    int column; /* an atom's; NONE for an AND or an OR */
    Spans spans;
    bool is_or;
    struct Formula *children, *next;
} Formula;

/* `junction` is an AND or an OR, and so is the result; each column has at most one atom among its children.
 * `dictionaries` has one entry per column. NULL when out of memory. */
Formula *formula_compile(SpanContext *context, const Filter *junction, const Dictionary *const *dictionaries);

#endif
