#include "table/domain.h"

#include "base/group.h"
#include "base/parallel.h"

static uint32_t member_rows(const Store *store, const DomainMember *member)
{
    return store->catalog.tables[member->table].row_count;
}

/* Unites one part of the keys. Returns its code for a leading all-NULL row and then for every member's rows. */
static uint32_t *unite_part(Arena *arena, Arena *rows_arena, const Store *store, Domain *domain, int part, size_t total)
{
    size_t count = (size_t)domain->member_count;
    const Dictionary **dictionaries = NEW(arena, const Dictionary *, count);
    uint32_t **translations = NEW(arena, uint32_t *, count);
    uint32_t *codes = RESERVE(rows_arena, uint32_t, total);
    if (!dictionaries || !translations || !codes)
        return NULL;
    for (size_t m = 0; m < count; m++)
        dictionaries[m] = &store->columns[domain->members[m].table][domain->members[m].key->columns[part]].dictionary;
    if (!column_unite_dictionaries(arena, dictionaries, count, &domain->parts[part].dictionary, translations))
        return NULL;
    uint32_t *code = codes;
    *code++ = 0;
    for (size_t m = 0; m < count; m++) {
        const DomainMember *member = &domain->members[m];
        const uint32_t *own = store->columns[member->table][member->key->columns[part]].codes;
        for (uint32_t row = 0, rows = member_rows(store, member); row < rows; row++)
            *code++ = translations[m][own[row]];
    }
    return codes;
}

static uint32_t *number_single(Arena *arena, const Store *store, Domain *domain, size_t total)
{
    uint32_t *ids = unite_part(arena, arena, store, domain, 0, total);
    domain->size = domain->parts[0].dictionary.count;
    uint32_t *codes = domain->parts[0].codes = RESERVE(arena, uint32_t, (size_t)domain->size + 1);
    for (uint32_t id = 0; codes && id <= domain->size; id++)
        codes[id] = id;
    return codes ? ids : NULL;
}

static void clear_partly_null(uint32_t *const *codes, int width, size_t count)
{
    for (size_t row = 0; row < count; row++) {
        bool has_null = false;
        for (int part = 0; part < width; part++)
            has_null |= !codes[part][row];
        for (int part = 0; has_null && part < width; part++)
            codes[part][row] = 0;
    }
}

static uint32_t *number_composite(Arena *arena, Arena *scratch, const Store *store, Domain *domain, size_t total)
{
    uint32_t *codes[MAX_KEY_WIDTH];
    for (int part = 0; part < domain->width; part++) {
        codes[part] = unite_part(arena, scratch, store, domain, part, total);
        if (!codes[part])
            return NULL;
    }
    clear_partly_null(codes, domain->width, total);
    Groups groups;
    if (!group_tuples(arena, (const uint32_t *const *)codes, domain->width, (uint32_t)total, &groups))
        return NULL;
    domain->size = groups.count - 1;
    for (int part = 0; part < domain->width; part++) {
        uint32_t *part_codes = domain->parts[part].codes = RESERVE(arena, uint32_t, groups.count);
        if (!part_codes)
            return NULL;
        for (uint32_t id = 0; id < groups.count; id++)
            part_codes[id] = codes[part][groups.example[id]];
    }
    return groups.group_of;
}

/* Fills in the rest, given `members` with their tables and keys. */
static bool number_keys(Arena *arena, const Store *store, Domain *domain)
{
    size_t total = 1;
    for (int m = 0; m < domain->member_count; m++)
        total += member_rows(store, &domain->members[m]);
    if (total > UINT32_MAX)
        return false;
    domain->width = domain->members[0].key->width;
    Arena scratch = {0};
    uint32_t *ids = domain->width == 1 ? number_single(arena, store, domain, total)
                                       : number_composite(arena, &scratch, store, domain, total);
    arena_free(&scratch);
    size_t start = 1;
    for (int m = 0; ids && m < domain->member_count; m++) {
        domain->members[m].ids = ids + start;
        start += member_rows(store, &domain->members[m]);
    }
    return ids;
}

typedef struct {
    Arena *arena;
    const Store *store;
    Domain *domains;
} Numbering;

static bool number_domain(void *context, size_t index, Error *error)
{
    const Numbering *numbering = context;
    Arena arena = {0};
    bool ok = number_keys(&arena, numbering->store, &numbering->domains[index]);
    arena_adopt(numbering->arena, &arena);
    return ok || error_memory(error);
}

static bool list_members(Arena *arena, const Catalog *catalog, Domain *domains)
{
    for (int table = 0; table < catalog->table_count; table++)
        for (int k = 0; k < catalog->tables[table].key_count; k++) {
            const Key *key = &catalog->tables[table].keys[k];
            Domain *domain = &domains[key->domain];
            domain->members = arena_extend(arena, domain->members, (size_t)domain->member_count, sizeof(DomainMember));
            if (!domain->members)
                return false;
            domain->members[domain->member_count++] = (DomainMember){.table = table, .key = key};
        }
    return true;
}

Domain *domains_build(Arena *arena, const Store *store, const Catalog *catalog, Error *error)
{
    Numbering numbering = {arena, store, NEW(arena, Domain, catalog->domain_count)};
    bool ok = ((numbering.domains && list_members(arena, catalog, numbering.domains)) || error_memory(error)) &&
              parallel_for((size_t)catalog->domain_count, number_domain, &numbering, error);
    return ok ? numbering.domains : NULL;
}

int domain_member_index(const Domain *domain, const Key *key)
{
    int member = 0;
    while (domain->members[member].key != key)
        member++;
    return member;
}

const uint32_t *domains_key_ids(const Domain *domains, const Key *key)
{
    const Domain *domain = &domains[key->domain];
    return domain->members[domain_member_index(domain, key)].ids;
}
