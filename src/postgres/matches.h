/* PostgreSQL does not cost a join by the join's rows. It counts a hash or merge join's matches anew from the clauses'
 * selectivities, and gives every probe of an index the table's mean number of matches. On skewed data both can be
 * wrong by orders of magnitude, even with true row counts. So they are overridden while one pair is costed. */
#ifndef SSPN_POSTGRES_MATCHES_H
#define SSPN_POSTGRES_MATCHES_H

#include "postgres/sizes.h"

/* Returns the changes, for matches_restore. */
List *matches_impose(PlannerInfo *root, const RelOptInfo *join, const JoinInputs *inputs);
void matches_restore(List *changes);

#endif
