/* The paper's learner: columns that the RDC test finds independent part at a product node, and rows are otherwise
 * clustered in two at a sum node. A table's key columns always stay together. */
#ifndef SSPN_LEARN_RDC_LEARNER_H
#define SSPN_LEARN_RDC_LEARNER_H

#include "learn/settings.h"
#include "learn/structure.h"
#include "table/store.h"

/* `arena` may be shared with parallel tasks. */
bool rdc_learn(Arena *arena, const Store *store, int table, const TrainSettings *settings, Cluster *root, Error *error);

#endif
