/* Counting that sticks at UINT64_MAX instead of wrapping. Zero times it is still zero, so an overflow in rows that
 * later find no partner does no harm. */
#ifndef SSPN_ESTIMATE_SATURATING_H
#define SSPN_ESTIMATE_SATURATING_H

#include <stdint.h>

static inline uint64_t saturating_add(uint64_t a, uint64_t b)
{
    uint64_t sum;
    return __builtin_add_overflow(a, b, &sum) ? UINT64_MAX : sum;
}

static inline uint64_t saturating_multiply(uint64_t a, uint64_t b)
{
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

#endif
