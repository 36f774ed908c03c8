/* From the planner's expressions to the library's filters. */
#ifndef SSPN_POSTGRES_CLAUSES_H
#define SSPN_POSTGRES_CLAUSES_H

#include "postgres/tables.h"

typedef struct {
    PlannerInfo *root;
    SspnQuery *query;
    CoveredTable **tables; /* by range table index */
} Translator;

/* The modelled column that an expression is, through casts that keep its value, or NULL. */
const SspnColumn *clauses_column(const Translator *translator, Node *expression, Index *range_index);
/* An expression's value, if the planner can know it now, or NULL. */
Const *clauses_constant(PlannerInfo *root, Node *expression);
/* A restriction on one table as a filter, or NULL if it cannot be said exactly. */
const SspnFilter *clauses_filter(const Translator *translator, Node *clause);

#endif
