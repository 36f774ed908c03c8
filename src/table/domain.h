/* Gives the values of keys that join one shared numbering, so that a join compares small integers. */
#ifndef SSPN_TABLE_DOMAIN_H
#define SSPN_TABLE_DOMAIN_H

#include "table/store.h"

/* One key of a domain. */
typedef struct {
    int table;
    const Key *key;
    uint32_t *ids; /* per row: its key's number in the domain, from 1 in the keys' order; 0 if any part is NULL */
} DomainMember;

typedef struct {
    uint32_t size; /* the highest id */
    int width, member_count;
    DomainMember *members;
    /* The domain as a table with one row per id, 0 included. */
    ColumnData parts[MAX_KEY_WIDTH];
} Domain;

/* Builds every domain of `catalog`, which has the store's tables but may have more keys. NULL on failure. */
Domain *domains_build(Arena *arena, const Store *store, const Catalog *catalog, Error *error);
/* Which of its domain's members a key of that catalog is. */
int domain_member_index(const Domain *domain, const Key *key);
/* The ids of a key of that catalog. */
const uint32_t *domains_key_ids(const Domain *domains, const Key *key);

#endif
