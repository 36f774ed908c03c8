/* Passes messages over learned bins along a join tree. Selections and messages are remembered, so the subqueries of
 * one query share them. */
#ifndef SSPN_ESTIMATE_PASSING_H
#define SSPN_ESTIMATE_PASSING_H

#include "estimate/algebra.h"
#include "estimate/memo.h"
#include "query/join_tree.h"

/* Zeroed but for the first two fields, it is ready. Once its arenas have grown, it allocates nothing. */
typedef struct {
    const Model *model;
    const Algebra *algebra;
    Memo memo;
    Arena scratch; /* for one subquery */
} Passing;

/* Call before the first subquery of each query. */
void passing_forget(Passing *passing);
/* Adds SSPN_ASSUMED_PATTERN to `assumptions` if it applies. The result ignores `tree->selectivity`. */
bool passing_estimate(Passing *passing, const JoinTree *tree, double *rows, unsigned *assumptions, Error *error);
void passing_free(Passing *passing);

#endif
