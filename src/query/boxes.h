/* A formula as a union of disjoint boxes, each a conjunction of one-column tests. A network can only multiply column
 * selectivities, which is wrong for an OR across columns but right for each box, and disjoint boxes add up. */
#ifndef SSPN_QUERY_BOXES_H
#define SSPN_QUERY_BOXES_H

#include "query/formula.h"

enum { MAX_BOXES = 4096 };

typedef struct {
    int column;
    Spans spans;
} Constraint;

/* Columns that pass entirely have no constraint. */
typedef struct {
    int count;
    Constraint *constraints;
} Box;

typedef struct {
    int count;
    Box *items;
} Boxes;

/* `formula` is an AND. Fails if it takes more than MAX_BOXES. */
bool boxes_expand(SpanContext *context, const Formula *formula, const Dictionary *const *dictionaries, Boxes *boxes,
                  Error *error);

#endif
