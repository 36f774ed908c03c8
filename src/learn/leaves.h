/* Fills a network's leaves from the rows of their clusters. */
#ifndef SSPN_LEARN_LEAVES_H
#define SSPN_LEARN_LEAVES_H

#include "learn/structure.h"
#include "spn/key_leaves.h"

/* Each of these copies the column's dictionary. A column without leaves gets only that. */
bool leaves_fill_count_min(Arena *arena, const ColumnData *data, ClusterList leaves, ColumnLeaves *column,
                           Error *error);
/* `keep` says which values the dictionary keeps, as for dictionary_abridge. */
bool leaves_fill_histogram(Arena *arena, const ColumnData *data, const bool *keep, ClusterList leaves,
                           Dictionary *dictionary, Histogram *histogram, Error *error);

/* A histogram that keeps about `values` values, chosen by the `weights` of the column's `row_count` rows. */
bool leaves_fill_abridged(Arena *arena, const ColumnData *data, const float *weights, uint32_t row_count,
                          uint32_t values, ClusterList leaves, Dictionary *dictionary, Histogram *histogram,
                          Error *error);

/* Leaves the dictionaries of `keys->columns` empty: a loaded model takes them from its network. */
bool leaves_fill_keys(Arena *arena, const Table *table, const ColumnData *data, ClusterList leaves, KeyLeaves *keys,
                      Error *error);

#endif
