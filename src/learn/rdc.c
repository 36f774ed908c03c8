#include "learn/rdc.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

enum { WORKSPACE = 64 * FEATURES };

/* Directions with less than this share of the greatest variance are rounding noise of nearly collinear sines. */
#define LEAST_VARIANCE_SHARE 1e-8

/* Only OpenBLAS's pthread build has this. Its workers start with the process and spin for a while, taking a core. */
extern int blas_thread_shutdown_(void) __attribute__((weak, visibility("default")));

void rdc_prepare(void)
{
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
}

/* Centres the features and returns how many levels occur. `weighted` also has each scaled by its level's share. */
static int centre(const FeatureSample *sample, int column, double centred[LEVELS][FEATURES],
                  double weighted[LEVELS][FEATURES])
{
    const ColumnFeatures *features = sample->columns[column];
    double shares[LEVELS] = {0};
    double means[FEATURES];
    int occurring = 0;
    for (uint32_t row = 0; row < sample->row_count; row++)
        shares[sample->levels[column][row]] += 1.0 / sample->row_count;
    cblas_dgemv(CblasRowMajor, CblasTrans, LEVELS, FEATURES, 1, features->values[0], FEATURES, shares, 1, 0, means, 1);
    for (int level = 0; level < LEVELS; level++) {
        occurring += shares[level] > 0;
        for (int feature = 0; feature < FEATURES; feature++) {
            centred[level][feature] = features->values[level][feature] - means[feature];
            weighted[level][feature] = centred[level][feature] * shares[level];
        }
    }
    return occurring;
}

/* Replaces a symmetric matrix with its eigenvectors, one per row, in ascending order of eigenvalue. */
static bool decompose(double matrix[FEATURES][FEATURES], int size, char job, double *eigenvalues, Error *error)
{
    double workspace[WORKSPACE];
    lapack_int status =
        LAPACKE_dsyev_work(LAPACK_COL_MAJOR, job, 'U', size, matrix[0], FEATURES, eigenvalues, workspace, WORKSPACE);
    return !status || error_set(error, "LAPACK's dsyev failed with status %d", (int)status);
}

bool rdc_whiten(const FeatureSample *sample, int column, Whitened *whitened, Error *error)
{
    double centred[LEVELS][FEATURES];
    double covariance[FEATURES][FEATURES];
    double variances[FEATURES];
    whitened->levels = sample->levels[column];
    whitened->row_count = sample->row_count;
    whitened->rank = 0;
    int occurring = centre(sample, column, centred, whitened->values);
    if (occurring < 2)
        return true;
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, FEATURES, FEATURES, LEVELS, 1, centred[0], FEATURES,
                whitened->values[0], FEATURES, 0, covariance[0], FEATURES);
    if (!decompose(covariance, FEATURES, 'V', variances, error))
        return false;
    int first = FEATURES;
    while (first && FEATURES - first < occurring - 1 &&
           variances[first - 1] > LEAST_VARIANCE_SHARE * variances[FEATURES - 1]) {
        first--;
        cblas_dscal(FEATURES, 1 / sqrt(variances[first]), covariance[first], 1);
    }
    whitened->rank = FEATURES - first;
    if (whitened->rank)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, LEVELS, whitened->rank, FEATURES, 1, centred[0], FEATURES,
                    covariance[first], FEATURES, 0, whitened->values[0], FEATURES);
    return true;
}

VECTORISED static void sum_by_level(const Whitened *a, const Whitened *b, double sums[restrict LEVELS][FEATURES])
{
    for (uint32_t row = 0; row < a->row_count; row++)
        for (int feature = 0; feature < FEATURES; feature++)
            sums[a->levels[row]][feature] += b->values[b->levels[row]][feature];
}

bool rdc_measure(const Whitened *a, const Whitened *b, double *coefficient, Error *error)
{
    *coefficient = 0;
    if (!a->rank || !b->rank)
        return true;
    double sums[LEVELS][FEATURES] = {{0}};
    double cross[FEATURES][FEATURES];
    double square[FEATURES][FEATURES];
    double eigenvalues[FEATURES];
    sum_by_level(a, b, sums);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, a->rank, b->rank, LEVELS, 1.0 / a->row_count, a->values[0],
                FEATURES, sums[0], FEATURES, 0, cross[0], FEATURES);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, a->rank, a->rank, b->rank, 1, cross[0], FEATURES, cross[0],
                FEATURES, 0, square[0], FEATURES);
    if (!decompose(square, a->rank, 'N', eigenvalues, error))
        return false;
    *coefficient = sqrt(fmin(fmax(eigenvalues[a->rank - 1], 0), 1));
    return true;
}
