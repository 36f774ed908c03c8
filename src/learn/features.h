/* The random non-linear features on which the paper tests independence and clusters. They are sines of a value's
 * rank, so they are computed once for each of 256 levels of rank, and a row holds only its level. */
#ifndef SSPN_LEARN_FEATURES_H
#define SSPN_LEARN_FEATURES_H

#include "base/hash.h"
#include "table/column.h"

enum { LEVELS = 256, FEATURES = 20 };

typedef struct {
    uint8_t *levels; /* per row; NULL is lowest */
    double values[LEVELS][FEATURES];
} ColumnFeatures;

bool features_build(Arena *arena, const ColumnData *column, uint32_t row_count, Random random,
                    ColumnFeatures *features);

/* The levels of some columns in some rows. */
typedef struct {
    int column_count;
    uint32_t row_count;
    const ColumnFeatures **columns;
    uint8_t **levels; /* [column][row of the sample] */
} FeatureSample;

/* Fills in `row_count` and `levels`: all of `rows`, or `most` of them spread evenly at random. */
bool features_sample(Arena *arena, const uint32_t *rows, uint32_t row_count, uint32_t most, Random *random,
                     FeatureSample *sample);

#endif
