/* True counts, without materialising the join. */
#ifndef SSPN_ESTIMATE_COUNT_H
#define SSPN_ESTIMATE_COUNT_H

#include "base/cache.h"
#include "query/join_graph.h"
#include "table/domain.h"

/* Any number of threads may share one Counter. */
typedef struct {
    const Store *store;
    Arena arena;
    const Domain *domains;
    Cache messages;
} Counter;

/* Whatever the result, counter_free must follow. */
bool counter_initialise(Counter *counter, const Store *store, Error *error);
void counter_free(Counter *counter);
/* Fails on a count that does not fit in 64 bits. */
bool counter_count(Counter *counter, const Query *query, uint64_t *rows, Error *error);

#endif
