/* Two clusters by k-means, or by hard EM with one diagonal Gaussian each. Both are fitted to a sample, and both
 * decide by a sum with one term per column, so that any row is then placed with a few table look-ups. */
#ifndef SSPN_LEARN_CLUSTERING_H
#define SSPN_LEARN_CLUSTERING_H

#include "learn/features.h"
#include "learn/settings.h"

/* A row belongs to the second cluster if `bias` plus its levels' scores is positive. */
typedef struct {
    int column_count;
    const ColumnFeatures **columns;
    float bias;
    float (*scores)[LEVELS];
} Separator;

bool clustering_fit(Arena *arena, const FeatureSample *sample, Clustering method, Random *random, Separator *separator);
/* Moves the first cluster's rows to the front, keeping their order, and counts them. */
bool clustering_partition(const Separator *separator, uint32_t *rows, uint32_t row_count, uint32_t *first_count);

#endif
