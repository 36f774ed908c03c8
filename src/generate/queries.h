/* Random join queries for any tables. Each is built around one row of its own result, so none is empty. */
#ifndef SSPN_GENERATE_QUERIES_H
#define SSPN_GENERATE_QUERIES_H

#include "base/group.h"
#include "base/hash.h"
#include "query/query.h"
#include "table/domain.h"

typedef struct {
    const Store *store;
    Arena arena;
    Random random;
    const Domain *domains;
    Buckets **rows_by_key; /* [domain][member] */
} QueryGenerator;

/* Whatever the result, query_generator_free must follow. */
bool query_generator_initialise(QueryGenerator *generator, const Store *store, uint64_t seed, Error *error);
void query_generator_free(QueryGenerator *generator);

/* Makes a tree of up to `most_tables` tables, at least two if any join. Joins with a unique key are preferred, and a
 * table occurs twice only with `self_joins`. */
bool query_generator_next(QueryGenerator *generator, Arena *arena, int most_tables, bool self_joins, Query *query,
                          Error *error);

#endif
