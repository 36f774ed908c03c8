/* What a learner returns: the shape of a table's network, and the rows at each node. */
#ifndef SSPN_LEARN_STRUCTURE_H
#define SSPN_LEARN_STRUCTURE_H

#include "base/arena.h"

typedef struct Split Split;

/* A product node. */
typedef struct {
    uint32_t row_count;
    uint32_t *rows;
    int column_count, split_count;
    int *columns; /* those that have their leaf here; never a key column */
    bool has_key_leaf;
    Split *splits;
} Cluster;

/* A sum node. */
struct Split {
    uint32_t count;
    Cluster *clusters;
    bool holds_keys;
};

/* The clusters that have one kind of leaf. */
typedef struct {
    uint32_t count;
    const Cluster **items;
} ClusterList;

#endif
