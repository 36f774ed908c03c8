/* Decides where a vertex's filters on key columns apply. A key's bins know its values far better than the leaves'
 * histograms do, and a filter on a joined key holds for every table at the junction, so it must count only once.
 * Such filters are therefore lifted from the rows to the key's domain. */
#ifndef SSPN_ESTIMATE_KEY_FILTERS_H
#define SSPN_ESTIMATE_KEY_FILTERS_H

#include "query/boxes.h"
#include "query/join_tree.h"
#include "spn/bin_leaves.h"

/* Which of a table's keys take its filters. */
typedef struct {
    uint64_t joined; /* keys that are at a junction */
    uint64_t lifted; /* keys that take a filter; one that is not joined gets a junction of its own */
} KeyUsage;

KeyUsage key_usage(const JoinTree *tree, int vertex);
/* The key that takes the filters that test `column` alone, or NONE if they stay with the rows. */
int key_taking_column(const Table *table, uint64_t joined, int column);

/* Narrows `box`, which has room for every part of the key, by what the vertex lifts to it. */
void key_filters_collect(SpanContext *context, const Table *table, const Filter *filter, uint64_t joined, int key,
                         const BinnedDomain *domain, Box *box);

#endif
