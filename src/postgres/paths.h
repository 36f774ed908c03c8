/* Puts row counts into the planner's relations and paths. PostgreSQL has no hook for an estimate, so outside
 * search.c this happens just after it has made paths. That is soon enough: a path's cost depends on its inputs' rows,
 * not on its own. */
#ifndef SSPN_POSTGRES_PATHS_H
#define SSPN_POSTGRES_PATHS_H

#include "postgres/sizes.h"

/* Sets the rows of all base relations at once, since index paths read those of other relations. */
void paths_size_base_relations(Sizes *sizes);
/* Makes a table's paths again, for the one table whose paths came before any rows were set. */
void paths_rebuild_scans(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *entry);
/* Brings a base relation's new paths into line, with rows per probe for the parameterised ones. */
void paths_size_scans(Sizes *sizes, RelOptInfo *rel);
/* False if PostgreSQL's own estimate stands. */
bool paths_size_join(Sizes *sizes, RelOptInfo *join, const JoinInputs *inputs);

#endif
