/* Counts any join, cycles and undeclared columns included, by variable elimination: each relation becomes a table of
 * distinct join values with counts, and these are joined and summed out pair by pair. Only a cycle can make such a
 * table larger than a relation. */
#ifndef SSPN_ESTIMATE_ELIMINATION_H
#define SSPN_ESTIMATE_ELIMINATION_H

#include "query/join_graph.h"
#include "table/store.h"

#define MAX_INTERMEDIATE_ROWS (UINT32_C(1) << 26)

/* `rows` saturates at UINT64_MAX. */
bool elimination_count(const Store *store, const JoinGraph *graph, uint64_t *rows, Error *error);

#endif
