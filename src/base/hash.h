/* Checksums, signatures and seeded random numbers. All are the same on every machine. */
#ifndef SSPN_BASE_HASH_H
#define SSPN_BASE_HASH_H

#include "base/common.h"

uint64_t hash_bytes(const void *bytes, size_t size);
uint64_t hash_text(const char *text);

/* A bijection that spreads every input bit over the output (the SplitMix64 finaliser). */
static inline uint64_t hash_mix(uint64_t value)
{
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

#define HASH_INCREMENT 0x9e3779b97f4a7c15U

/* Folds `value` into a running signature; order matters. Signatures name cached and stored results, so two things
 * with one signature are taken to be the same. */
static inline uint64_t hash_combine(uint64_t signature, uint64_t value)
{
    return hash_mix(hash_mix(signature + HASH_INCREMENT) + value);
}

/* Each task derives its own generator from the seed and its place, so results do not depend on scheduling. */
typedef struct {
    uint64_t state;
} Random;

static inline Random random_stream(uint64_t seed, uint64_t stream)
{
    return (Random){hash_combine(seed, stream)};
}

static inline uint64_t random_next(Random *random)
{
    return hash_mix(random->state += HASH_INCREMENT);
}

/* Uniform in [0, limit). */
static inline uint32_t random_below(Random *random, uint32_t limit)
{
    return (uint32_t)(((random_next(random) >> 32) * limit) >> 32);
}

/* Uniform in (0, 1). */
static inline double random_uniform(Random *random)
{
    return ((double)(random_next(random) >> 12) + 0.5) * 0x1p-52;
}

double random_normal(Random *random);

#endif
