#include "base/vector.h"

#include <float.h>

enum { LANES = 32 };

VECTORISED void vector_fill(float *out, float value, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = value;
}

VECTORISED void vector_multiply(float *out, const float *a, const float *b, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = a[i] * b[i];
}

VECTORISED void vector_multiply_finite(float *out, const float *a, const float *b, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = MIN(a[i] * b[i], FLT_MAX);
}

VECTORISED void vector_minimum(float *restrict out, const float *restrict other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = MIN(out[i], other[i]);
}

VECTORISED void vector_scale(float *out, float factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] *= factor;
}

VECTORISED void vector_add(float *restrict out, const float *restrict other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] += other[i];
}

VECTORISED void vector_add_scaled(float *restrict out, const float *restrict other, float factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] += factor * other[i];
}

VECTORISED void vector_multiply_conjugate(float *out, const float *a, const float *b, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float real = a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1];
        float imaginary = a[2 * i + 1] * b[2 * i] - a[2 * i] * b[2 * i + 1];
        out[2 * i] = real;
        out[2 * i + 1] = imaginary;
    }
}

static inline double add_lanes(double *lanes)
{
    for (size_t half = LANES / 2; half; half /= 2)
        for (size_t lane = 0; lane < half; lane++)
            lanes[lane] += lanes[lane + half];
    return lanes[0];
}

VECTORISED double vector_sum(const float *values, size_t count)
{
    double lanes[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += values[i + lane];
    double rest = 0;
    for (; i < count; i++)
        rest += values[i];
    return add_lanes(lanes) + rest;
}

VECTORISED double vector_dot(const float *a, const float *b, size_t count)
{
    double lanes[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += (double)a[i + lane] * b[i + lane];
    double rest = 0;
    for (; i < count; i++)
        rest += (double)a[i] * b[i];
    return add_lanes(lanes) + rest;
}

VECTORISED uint32_t array_maximum(const uint32_t *values, size_t count)
{
    uint32_t maximum = 0;
    for (size_t i = 0; i < count; i++)
        maximum = MAX(maximum, values[i]);
    return maximum;
}

VECTORISED uint16_t short_array_maximum(const uint16_t *values, size_t count)
{
    uint16_t maximum = 0;
    for (size_t i = 0; i < count; i++)
        maximum = MAX(maximum, values[i]);
    return maximum;
}

VECTORISED bool offsets_are_valid(const uint32_t *starts, size_t count, size_t total)
{
    uint32_t falls = 0;
    for (size_t i = 0; i < count; i++)
        falls |= starts[i] > starts[i + 1];
    return !falls && starts[0] == 0 && starts[count] == total;
}
