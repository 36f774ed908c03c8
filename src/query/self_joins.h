/* Two aliases of a table that are joined on a unique column are the same row. Merged into one relation, their
 * filters and keys no longer look independent to an estimator. */
#ifndef SSPN_QUERY_SELF_JOINS_H
#define SSPN_QUERY_SELF_JOINS_H

#include "query/join_graph.h"

/* Finds two such vertices in a set; false if there are none. */
bool self_joins_find(const JoinGraph *graph, uint64_t vertices, int pair[2]);
/* The subquery on `vertices`, with the second of the pair merged into the first. */
bool self_joins_merge(Arena *arena, const JoinGraph *graph, uint64_t vertices, const int pair[2], Query *merged,
                      Error *error);

#endif
