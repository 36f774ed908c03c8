/* Which of the planner's base relations the model knows. */
#ifndef SSPN_POSTGRES_TABLES_H
#define SSPN_POSTGRES_TABLES_H

#include "postgres/loaded_model.h"

#include "nodes/pathnodes.h"

/* A base relation that is in the model. */
typedef struct {
    int relation; /* in the library's query */
    int table;
    int attribute_count;
    SspnColumn *columns; /* by attribute number; without a name if the model lacks it */
    double growth;       /* its present size over its size in training */
} CoveredTable;

/* NULL if the model does not know the table, or knows another of that name. Leaves `relation` to the caller. */
CoveredTable *tables_match(const LoadedModel *loaded, const RelOptInfo *rel, const RangeTblEntry *entry);
/* The library's type for the values of a built-in type; false if there is none. */
bool tables_value_type(Oid type, SspnType *value_type);

#endif
