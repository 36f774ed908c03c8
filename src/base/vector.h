/* Vectorised loops over arrays. Sums keep a fixed number of partial sums, so they come out the same
 * with every instruction set. */
#ifndef SSPN_BASE_VECTOR_H
#define SSPN_BASE_VECTOR_H

#include "base/common.h"

void vector_fill(float *out, float value, size_t count);
/* `out` may be `a`. */
void vector_multiply(float *out, const float *a, const float *b, size_t count);
/* The same, but at most FLT_MAX: a later factor of zero then gives zero, where infinity would give NaN. */
void vector_multiply_finite(float *out, const float *a, const float *b, size_t count);
void vector_minimum(float *restrict out, const float *restrict other, size_t count);
void vector_scale(float *out, float factor, size_t count);
void vector_add(float *restrict out, const float *restrict other, size_t count);
void vector_add_scaled(float *restrict out, const float *restrict other, float factor, size_t count);
/* out = a times the conjugate of b, for `count` interleaved complex numbers. `out` may be `a`. */
void vector_multiply_conjugate(float *out, const float *a, const float *b, size_t count);

double vector_sum(const float *values, size_t count);
double vector_dot(const float *a, const float *b, size_t count);

uint32_t array_maximum(const uint32_t *values, size_t count);
uint16_t short_array_maximum(const uint16_t *values, size_t count);
/* Whether `starts` has `count + 1` offsets that rise from 0 to `total`. */
bool offsets_are_valid(const uint32_t *starts, size_t count, size_t total);

#endif
