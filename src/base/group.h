/* Sorting and grouping of integer keys. */
#ifndef SSPN_BASE_GROUP_H
#define SSPN_BASE_GROUP_H

#include "base/arena.h"

/* Sorts `keys` ascending and stably, and moves `payload`, which may be NULL, along with them. */
bool sort_keys(uint64_t *keys, uint32_t *payload, size_t count);

/* Items with equal tuples form a group. Groups are numbered in the tuples' lexicographic order. */
typedef struct {
    uint32_t count;
    uint32_t *group_of; /* per item */
    uint32_t *example;  /* per group, one of its items */
} Groups;

/* Groups the items below `count`; item i has the tuple (columns[0][i], ..., columns[width - 1][i]). */
bool group_tuples(Arena *arena, const uint32_t *const *columns, int width, uint32_t count, Groups *groups);

/* A counting sort: lists the items by their bucket, each below `bucket_count`. Bucket b has the items
 * `items[starts[b]]` up to `items[starts[b + 1]]`, in ascending order. */
typedef struct {
    uint32_t *starts;
    uint32_t *items;
} Buckets;

bool group_by_bucket(Arena *arena, const uint32_t *bucket_of, uint32_t count, uint32_t bucket_count, Buckets *buckets);

#endif
