/* One finished sketch per key leaf, for one assignment of hashes. Blending these costs time by the width and not by
 * the number of keys, which pays for large tables; and degrees, which are not linear, can be blended no other way. */
#ifndef SSPN_ESTIMATE_LEAF_SKETCHES_H
#define SSPN_ESTIMATE_LEAF_SKETCHES_H

#include "sketch/counters.h"
#include "spn/model.h"

/* Whether the table has so many keys that linear sketches should be blended this way too. */
bool leaf_sketches_pay_off(const TableModel *table, const KeyHashes *hashes);

/* Adds each leaf's sketch times its weight to `counters`, counting only the entries that `mask`, if given, passes.
 * Degrees are then capped by the whole table's. The leaves' sketches are built on first use and cached. */
bool leaf_sketches_blend(const TableModel *table, const KeyHashes *hashes, const float *weights, const uint8_t *mask,
                         float *counters, Error *error);

#endif
