/* --explain: how an estimate came about. */
#ifndef SSPN_STAGES_EXPLAIN_H
#define SSPN_STAGES_EXPLAIN_H

#include "base/bytes.h"
#include "estimate/estimator.h"

/* Appends each table's selectivity and rows, the join tree with the estimate of each subtree, what was assumed, and
 * the estimate; with learned bins, also the upper bound. */
bool explain_query(Bytes *out, const Estimator *pattern, const Query *query, Error *error);

#endif
