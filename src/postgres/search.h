/* A join search for levels with only inner joins. It tries the same pairs as PostgreSQL's own, but gets control before
 * each pair is costed, which no hook offers. */
#ifndef SSPN_POSTGRES_SEARCH_H
#define SSPN_POSTGRES_SEARCH_H

#include "postgres/sizes.h"

bool search_applies(const PlannerInfo *root);
RelOptInfo *search_inner_joins(Sizes *sizes, int levels, List *relations);

#endif
