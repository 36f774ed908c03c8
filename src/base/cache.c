#include "base/cache.h"

#include <assert.h>
#include <stdlib.h>

/* Results are large and few, so one list serves as both index and order of use. */
struct CacheEntry {
    CacheEntry *next;
    uint64_t signature;
    Arena arena;
    const void *result; /* NULL while it is being built */
    int users;
};

void cache_initialise(Cache *cache, size_t capacity)
{
    *cache = (Cache){.lock = PTHREAD_MUTEX_INITIALIZER, .built = PTHREAD_COND_INITIALIZER, .capacity = capacity};
}

static void remove_entry(Cache *cache, CacheEntry **link)
{
    CacheEntry *entry = *link;
    assert(entry);
    *link = entry->next;
    if (entry->result)
        cache->size -= entry->arena.size;
    arena_free(&entry->arena);
    free(entry);
}

void cache_free(Cache *cache)
{
    while (cache->entries)
        remove_entry(cache, &cache->entries);
}

static void evict(Cache *cache)
{
    while (cache->size > cache->capacity) {
        CacheEntry **oldest = NULL;
        for (CacheEntry **link = &cache->entries; *link; link = &(*link)->next)
            if (!(*link)->users)
                oldest = link;
        if (!oldest)
            return;
        remove_entry(cache, oldest);
    }
}

static CacheEntry **find(Cache *cache, uint64_t signature)
{
    CacheEntry **link = &cache->entries;
    while (*link && (*link)->signature != signature)
        link = &(*link)->next;
    return link;
}

/* Returns the finished entry, or a new one that the caller must build, or NULL. */
static CacheEntry *claim(Cache *cache, uint64_t signature)
{
    pthread_mutex_lock(&cache->lock);
    CacheEntry **link;
    while (*(link = find(cache, signature)) && !(*link)->result)
        pthread_cond_wait(&cache->built, &cache->lock);
    CacheEntry *entry = *link;
    if (entry)
        *link = entry->next;
    else
        entry = calloc(1, sizeof *entry);
    if (entry) {
        entry->signature = signature;
        entry->users++;
        entry->next = cache->entries;
        cache->entries = entry;
    }
    pthread_mutex_unlock(&cache->lock);
    return entry;
}

const void *cache_acquire(Cache *cache, uint64_t signature, CacheBuilder *build, const void *recipe, Error *error)
{
    CacheEntry *entry = claim(cache, signature);
    if (!entry) {
        error_memory(error);
        return NULL;
    }
    if (entry->result)
        return entry->result;
    const void *result = build(&entry->arena, recipe, error);
    pthread_mutex_lock(&cache->lock);
    entry->result = result;
    if (result)
        cache->size += entry->arena.size;
    else
        remove_entry(cache, find(cache, signature));
    evict(cache);
    pthread_cond_broadcast(&cache->built);
    pthread_mutex_unlock(&cache->lock);
    return result;
}

void cache_release(Cache *cache, const void *result)
{
    if (!result)
        return;
    pthread_mutex_lock(&cache->lock);
    for (CacheEntry *entry = cache->entries; entry; entry = entry->next)
        if (entry->result == result) {
            entry->users--;
            break;
        }
    evict(cache);
    pthread_mutex_unlock(&cache->lock);
}
