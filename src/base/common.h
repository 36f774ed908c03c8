/* Small tools that every layer uses. */
#ifndef SSPN_BASE_COMMON_H
#define SSPN_BASE_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define MEBIBYTE ((size_t)1 << 20)

/* "No such index". */
#define NONE (-1)

/* Sets of up to 64 small numbers are bit masks. */
#define BIT(index) ((uint64_t)1 << (index))
#define FOR_EACH_BIT(index, mask)                                                                                      \
    for (uint64_t index##_rest = (mask), (index); index##_rest && ((index) = (uint64_t)bit_first(index##_rest), 1);    \
         index##_rest &= index##_rest - 1)

/* Compiles a function once per instruction set; the loader picks one for the processor. The build forbids fused
 * multiply-adds and reassociation, so all variants give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

/* The lowest member of a mask that is not empty. */
static inline int bit_first(uint64_t mask)
{
    return __builtin_ctzll(mask);
}

static inline int bit_count(uint64_t mask)
{
    return __builtin_popcountll(mask);
}

/* The mask of the numbers below `count`, which is at most 64. */
static inline uint64_t bits_below(int count)
{
    return count >= 64 ? UINT64_MAX : BIT(count) - 1;
}

/* How many bits it takes to write `value`. */
static inline int bit_width(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

static inline double seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double clock_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

/* The calling thread's processor time, which leaves out waiting for other threads. */
static inline double thread_seconds(void)
{
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

#endif
