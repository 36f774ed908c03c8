/* The part of one query level that the model covers, as a query of the library. */
#ifndef SSPN_POSTGRES_COVERAGE_H
#define SSPN_POSTGRES_COVERAGE_H

#include "postgres/clauses.h"

typedef struct {
    const LoadedModel *loaded;
    Translator translator;
    Relids relids;         /* the covered base relations */
    Selectivity *leftover; /* by range table index: PostgreSQL's, for the restrictions that the model cannot take */
    List *classes;         /* of CoveredClass */
} Coverage;

/* NULL if nothing is covered. The library's query is freed with the current memory context. */
Coverage *coverage_build(PlannerInfo *root, const LoadedModel *loaded);
/* The covered relations that a set has as inner-joined tables: not those beneath its outer, semi or anti joins. */
Relids coverage_inner_part(const Coverage *coverage, Relids relids);
/* The model's rows for covered relations, at their present sizes and without leftovers. False if it fails. */
bool coverage_estimate(const Coverage *coverage, Relids relids, double *rows);
/* Whether the model already joins the two sets of covered relations on what the clause equates. */
bool coverage_has_clause(const Coverage *coverage, const RestrictInfo *clause, Relids left, Relids right);

#endif
