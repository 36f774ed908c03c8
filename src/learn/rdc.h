/* The randomized dependence coefficient: the largest canonical correlation between two columns' features. */
#ifndef SSPN_LEARN_RDC_H
#define SSPN_LEARN_RDC_H

#include "learn/features.h"

/* A column's features over a sample, centred and transformed to unit covariance. */
typedef struct {
    const uint8_t *levels;
    uint32_t row_count;
    int rank; /* how many features are left; 0 for a constant column */
    double values[LEVELS][FEATURES];
} Whitened;

bool rdc_whiten(const FeatureSample *sample, int column, Whitened *whitened, Error *error);
/* From 0 for independent columns to 1. Both come from one sample. */
bool rdc_measure(const Whitened *a, const Whitened *b, double *coefficient, Error *error);
/* Call first in a process. Keeps OpenBLAS from running threads beside ours, which is slower and makes results vary. */
void rdc_prepare(void);

#endif
