/* The sum-product network of one table, as arrays.
 * Product node 0 is the root. A product's children are leaves and sum nodes; a sum's children are consecutive
 * products. Leaves are stored by column, not by node, so that a filter is evaluated for all of them at once. */
#ifndef SSPN_SPN_NETWORK_H
#define SSPN_SPN_NETWORK_H

#include "spn/count_min.h"
#include "spn/histogram.h"

typedef struct {
    uint32_t parent; /* a product */
    uint32_t first_child, child_count;
    bool holds_keys; /* the key leaves are below it */
} SumNode;

/* Which products have a leaf of one kind, in ascending order. */
typedef struct {
    uint32_t count;
    uint32_t *products;
} LeafSet;

/* A column without leaves is a key column, kept in the key leaves. */
typedef struct {
    Dictionary dictionary;
    LeafSet leaves;
    CountMin *count_mins; /* one per leaf; NULL if the histogram serves instead */
    Histogram histogram;
} ColumnLeaves;

typedef struct {
    uint32_t product_count, sum_count;
    uint32_t *rows;     /* per product */
    SumNode *sums;      /* parents before children */
    LeafSet key_leaves; /* every row is in exactly one; all of a table's keys share it */
    int column_count;
    ColumnLeaves *columns;
    const Dictionary **dictionaries; /* the columns', as formula_compile takes them */
} Network;

/* Allocates `columns` and `dictionaries`. */
bool network_allocate_columns(Arena *arena, Network *network, int column_count);

static inline bool leaves_are_consecutive(LeafSet leaves)
{
    return leaves.count && leaves.products[leaves.count - 1] - leaves.products[0] == leaves.count - 1;
}

void network_encode_nodes(Bytes *out, const Network *network);
void network_decode_nodes(Decoder *in, Network *network);
void network_encode_column(Bytes *out, const ColumnLeaves *column);
/* The network's nodes are already decoded. */
void network_decode_column(Decoder *in, const Network *network, ValueType type, ColumnLeaves *column);

#endif
