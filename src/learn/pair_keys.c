#include "learn/pair_keys.h"

/* Each key adds to every tuple of its table, so tables with many keys get no more. */
enum { MOST_KEYS_FOR_PAIRS = 4, MOST_PAIRS = MOST_KEYS_FOR_PAIRS * (MOST_KEYS_FOR_PAIRS - 1) / 2 };

typedef struct {
    int table;
    int domains[2];
    Key key;
} Candidate;

static bool concatenate(const Key *first, const Key *second, Key *pair)
{
    *pair = *first;
    pair->domain = NONE;
    for (int i = 0; i < second->width; i++) {
        if (pair->width == MAX_KEY_WIDTH || key_position(pair, second->columns[i]) != NONE)
            return false;
        pair->columns[pair->width++] = second->columns[i];
    }
    return true;
}

static int list_candidates(const Catalog *catalog, Candidate *candidates)
{
    int count = 0;
    for (int index = 0; index < catalog->table_count; index++) {
        const Table *table = &catalog->tables[index];
        for (int a = 0; table->key_count <= MOST_KEYS_FOR_PAIRS && a < table->key_count; a++)
            for (int b = 0; b < table->key_count; b++) {
                Candidate candidate = {.table = index, .domains = {table->keys[a].domain, table->keys[b].domain}};
                bool in_order =
                    candidate.domains[0] == candidate.domains[1] ? a < b : candidate.domains[0] < candidate.domains[1];
                if (in_order && concatenate(&table->keys[a], &table->keys[b], &candidate.key))
                    candidates[count++] = candidate;
            }
    }
    return count;
}

static bool same_domains(const Candidate *a, const Candidate *b)
{
    return a->domains[0] == b->domains[0] && a->domains[1] == b->domains[1];
}

bool pair_keys_add(Arena *arena, Catalog *catalog)
{
    Candidate *candidates = NEW(arena, Candidate, (size_t)catalog->table_count * MOST_PAIRS);
    if (!candidates)
        return false;
    const Candidate *end = candidates + list_candidates(catalog, candidates);
    for (Candidate *candidate = candidates; candidate < end; candidate++) {
        bool shared = false;
        for (const Candidate *other = candidates; other < end; other++)
            if (same_domains(candidate, other)) {
                shared |= other->table != candidate->table;
                candidate->key.domain = MAX(candidate->key.domain, other->key.domain);
            }
        if (!shared)
            continue;
        if (candidate->key.domain == NONE)
            candidate->key.domain = catalog->domain_count++;
        Table *table = &catalog->tables[candidate->table];
        Key *keys = NEW(arena, Key, (size_t)table->key_count + 1);
        if (!keys)
            return false;
        memcpy(keys, table->keys, (size_t)table->key_count * sizeof *keys);
        keys[table->key_count++] = candidate->key;
        table->keys = keys;
    }
    return true;
}
