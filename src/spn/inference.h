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
/* Adds the most rows of each key leaf that can lie in the box, assuming nothing, to `caps`, up to the leaf's size.
 * Every column has leaves, and the spans cover whole slots. */
bool inference_add_caps(Arena *scratch, const Network *network, Box box, uint32_t *caps);

#endif
