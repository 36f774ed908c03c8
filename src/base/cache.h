/* Results kept by signature, under a memory cap; the least recently used go first. Threads may share a cache.
 * A result must depend on its signature alone, so that what is cached never changes an answer. */
#ifndef SSPN_BASE_CACHE_H
#define SSPN_BASE_CACHE_H

#include <pthread.h>

#include "base/arena.h"

typedef struct CacheEntry CacheEntry;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t built;
    CacheEntry *entries; /* most recently used first */
    size_t size, capacity;
} Cache;

/* Builds a result in `arena` and returns it, or NULL with an error. */
typedef void *CacheBuilder(Arena *arena, const void *recipe, Error *error);

void cache_initialise(Cache *cache, size_t capacity);
void cache_free(Cache *cache);

/* Returns the result for `signature`, built from `recipe` if absent, or NULL. It stays valid until cache_release.
 * A builder may itself acquire other results. */
const void *cache_acquire(Cache *cache, uint64_t signature, CacheBuilder *build, const void *recipe, Error *error);
/* Accepts NULL. */
void cache_release(Cache *cache, const void *result);

#endif
