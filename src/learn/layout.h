/* Numbers the nodes of a learned structure, giving a network whose leaves are still to be filled. */
#ifndef SSPN_LEARN_LAYOUT_H
#define SSPN_LEARN_LAYOUT_H

#include "learn/structure.h"
#include "spn/network.h"

typedef struct {
    ClusterList key_leaves;
    ClusterList *column_leaves; /* per column */
} Layout;

/* The network goes into `arena`, the layout into `scratch`. With `key_columns_have_leaves`, each key column gets a
 * leaf of its own beside every key leaf. */
bool layout_network(Arena *arena, Arena *scratch, const Table *table, const Cluster *root, bool key_columns_have_leaves,
                    Network *network, Layout *layout, Error *error);

#endif
