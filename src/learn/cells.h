/* The join-aware learner. It cuts a table into cells along its columns' ranks and its rows' importance; the cuts
 * together are one sum node, and each cell is a product over all columns. */
#ifndef SSPN_LEARN_CELLS_H
#define SSPN_LEARN_CELLS_H

#include "learn/importance.h"
#include "learn/structure.h"

bool cells_learn(Arena *arena, const Importance *importance, int table, uint32_t most_cells, uint64_t seed,
                 Cluster *root, Error *error);

#endif
