/* One pass over a network turns a box into a weight per key leaf: the share of the leaf's rows that pass. The sketch
 * of the selection is then the weighted sum of the leaves' sketches, so nothing of sketch size moves through the tree.
 */
#ifndef SSPN_SPN_INFERENCE_H
#define SSPN_SPN_INFERENCE_H

#include "query/boxes.h"
#include "spn/network.h"

typedef enum {
    PRODUCT_MULTIPLIES,
    PRODUCT_TAKES_MINIMUM /* the paper's min-product node */
} ProductRule;

/* Adds the box's weights to `weights`. Constraints on columns without leaves are left to the caller. */
bool inference_add_weights(Arena *scratch, const Network *network, Box box, ProductRule rule, float *weights);

#endif
