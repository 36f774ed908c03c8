/* The rows of one query level's relations: injected, from the model, or from the model and PostgreSQL together. */
#ifndef SSPN_POSTGRES_SIZES_H
#define SSPN_POSTGRES_SIZES_H

#include "postgres/coverage.h"

#include "utils/hsearch.h"

typedef struct {
    PlannerInfo *root;
    MemoryContext memory; /* lasts for all of planning, unlike the genetic optimizer's */
    Coverage *coverage;   /* NULL without a model, or if it covers nothing */
    HTAB *known;          /* by relids, since the genetic optimizer builds and discards relations */
} Sizes;

/* One pair of inputs of a join. */
typedef struct {
    const RelOptInfo *outer, *inner;
    bool is_inner;
    List *clauses;
    SpecialJoinInfo *information;
} JoinInputs;

/* What PostgreSQL's selectivity functions need to know of an inner join. */
SpecialJoinInfo sizes_inner_join(const RelOptInfo *outer, const RelOptInfo *inner);

/* In the current memory context. NULL if there is nothing to say about this level. `loaded` may be NULL. */
Sizes *sizes_create(PlannerInfo *root, const LoadedModel *loaded);

/* Each is false where PostgreSQL's own estimate stands. Rows are not yet clamped. */
bool sizes_of_set(Sizes *sizes, Relids relids, double *rows);
bool sizes_of_join(Sizes *sizes, const RelOptInfo *join, const JoinInputs *inputs, double *rows);

#endif
