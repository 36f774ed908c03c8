/* k-wise independent hashes: random polynomials of degree k - 1 modulo the prime 2^61 - 1. */
#ifndef SSPN_SKETCH_POLYNOMIAL_H
#define SSPN_SKETCH_POLYNOMIAL_H

#include "base/hash.h"

#define POLYNOMIAL_BITS 61
#define POLYNOMIAL_PRIME (BIT(POLYNOMIAL_BITS) - 1)

__extension__ typedef unsigned __int128 WideProduct;

typedef struct {
    uint64_t coefficients[4];
} Polynomial;

static inline Polynomial polynomial_draw(uint64_t seed, uint64_t name)
{
    Random random = random_stream(seed, name);
    Polynomial polynomial;
    for (size_t i = 0; i < LENGTH(polynomial.coefficients); i++)
        polynomial.coefficients[i] = random_next(&random) % POLYNOMIAL_PRIME;
    return polynomial;
}

static inline uint64_t polynomial_reduce(uint64_t value)
{
    value = (value & POLYNOMIAL_PRIME) + (value >> POLYNOMIAL_BITS);
    return value >= POLYNOMIAL_PRIME ? value - POLYNOMIAL_PRIME : value;
}

/* `point` is below the prime, and so is the result. */
static inline uint64_t polynomial_evaluate(const Polynomial *polynomial, int independence, uint64_t point)
{
    uint64_t value = polynomial->coefficients[0];
    for (int i = 1; i < independence; i++) {
        WideProduct product = (WideProduct)value * point;
        value = polynomial_reduce(((uint64_t)product & POLYNOMIAL_PRIME) + (uint64_t)(product >> POLYNOMIAL_BITS) +
                                  polynomial->coefficients[i]);
    }
    return value;
}

/* Pairwise independent, in [0, width). */
static inline uint32_t polynomial_bin(const Polynomial *polynomial, uint64_t point, uint32_t width)
{
    return (uint32_t)(((WideProduct)polynomial_evaluate(polynomial, 2, point) * width) >> POLYNOMIAL_BITS);
}

/* Each bit is a 4-wise independent sign, and the bits are independent of each other: one for every row of a sketch. */
static inline uint32_t polynomial_signs(const Polynomial *polynomial, uint64_t point)
{
    return (uint32_t)polynomial_evaluate(polynomial, 4, point);
}

#endif
