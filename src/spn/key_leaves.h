/* The key leaves of a model with hashed sketches. A finished sketch would fit only one assignment of hashes, so each
 * leaf keeps its distinct tuples of key codes, with counts. */
#ifndef SSPN_SPN_KEY_LEAVES_H
#define SSPN_SPN_KEY_LEAVES_H

#include "spn/network.h"
#include "table/column.h"

typedef struct {
    uint32_t entry_count;
    uint32_t *starts;    /* of each leaf's entries, and the end */
    uint32_t *counts;    /* per entry */
    ColumnData *columns; /* indexed like the table's; the key columns have a code per entry */
} KeyLeaves;

/* Adds a leaf's entries that `mask`, if given, passes to their tuples' frequencies. With no `tuple_of_entry`, all are
 * tuple 0. */
void key_leaves_add(const KeyLeaves *keys, uint32_t leaf, double weight, const uint8_t *mask,
                    const uint32_t *tuple_of_entry, double *frequencies);

void key_leaves_encode(Bytes *out, const Table *table, const Network *network, const KeyLeaves *leaves);
void key_leaves_decode(Decoder *in, const Table *table, const Network *network, KeyLeaves *leaves);

#endif
