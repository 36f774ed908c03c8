#include "generate/queries.h"

#include <strings.h>

enum { ATTEMPTS = 200, FEW_VALUES = 32 };

typedef struct {
    QueryGenerator *generator;
    Query *query;
    uint32_t rows[MAX_RELATIONS]; /* one row of the result */
} Draft;

bool query_generator_initialise(QueryGenerator *generator, const Store *store, uint64_t seed, Error *error)
{
    *generator = (QueryGenerator){.store = store, .random = random_stream(seed, 0)};
    Arena *arena = &generator->arena;
    generator->domains = domains_build(arena, store, &store->catalog, error);
    generator->rows_by_key = NEW(arena, Buckets *, store->catalog.domain_count);
    bool ok = generator->domains && generator->rows_by_key;
    for (int index = 0; ok && index < store->catalog.domain_count; index++) {
        const Domain *domain = &generator->domains[index];
        Buckets *buckets = generator->rows_by_key[index] = NEW(arena, Buckets, domain->member_count);
        for (int m = 0; ok && m < domain->member_count; m++)
            ok = buckets && group_by_bucket(arena, domain->members[m].ids,
                                            store->catalog.tables[domain->members[m].table].row_count, domain->size + 1,
                                            &buckets[m]);
    }
    return ok || error_memory(error);
}

void query_generator_free(QueryGenerator *generator)
{
    arena_free(&generator->arena);
}

static int draw(const Draft *draft, int limit)
{
    return (int)random_below(&draft->generator->random, (uint32_t)limit);
}

static bool add_relation(Draft *draft, int table, uint32_t row, Error *error)
{
    char alias[] = {'t', (char)('0' + draft->query->relation_count / 10),
                    (char)('0' + draft->query->relation_count % 10), '\0'};
    draft->rows[draft->query->relation_count] = row;
    return query_add_relation(draft->query, draft->query->catalog->tables[table].name, alias, error);
}

static bool is_unique(const Table *table, int column)
{
    return table->columns[column].distinct_count == table->row_count;
}

static bool uses_table(const Query *query, int table)
{
    for (int relation = 0; relation < query->relation_count; relation++)
        if (query->relations[relation].table == table)
            return true;
    return false;
}

/* Tries one random join, and adds it if the row at hand has a partner. */
static bool try_join(Draft *draft, bool any_keys, bool self_joins, Error *error)
{
    Query *query = draft->query;
    int from = draw(draft, query->relation_count);
    const Table *table = query_table(query, from);
    if (!table->key_count)
        return true;
    const Key *key = &table->keys[draw(draft, table->key_count)];
    const Domain *domain = &draft->generator->domains[key->domain];
    int index = draw(draft, domain->member_count);
    const DomainMember *member = &domain->members[index];
    const Buckets *buckets = &draft->generator->rows_by_key[key->domain][index];
    uint32_t id = domains_key_ids(draft->generator->domains, key)[draft->rows[from]];
    uint32_t partners = id ? buckets->starts[id + 1] - buckets->starts[id] : 0;
    bool preferred = key->width > 1 || is_unique(table, key->columns[0]) ||
                     is_unique(&query->catalog->tables[member->table], member->key->columns[0]);
    if (!partners || !(preferred || any_keys) || (!self_joins && uses_table(query, member->table)))
        return true;
    bool ok =
        add_relation(draft, member->table,
                     buckets->items[buckets->starts[id] + random_below(&draft->generator->random, partners)], error);
    for (int i = 0; ok && i < key->width; i++)
        ok = query_add_equality(query, (ColumnReference){from, key->columns[i]},
                                (ColumnReference){query->relation_count - 1, member->key->columns[i]}, error);
    return ok;
}

static bool is_category(const Column *column)
{
    size_t length = strlen(column->name);
    return column->type == VALUE_TEXT || column->distinct_count <= FEW_VALUES ||
           (length > 2 && strcasecmp(column->name + length - 2, "id") == 0);
}

static bool add_test(Draft *draft, ColumnReference subject, FilterKind kind, const Dictionary *dictionary,
                     uint32_t code, Error *error)
{
    Filter *test = COPY(draft->query->arena, Filter,
                        (&(Filter){kind, subject, .value = dictionary_value(dictionary, code - 1)}), 1);
    return (test || error_memory(error)) && query_add_filter(draft->query, test, error);
}

/* Equality for a category; for anything else a range that holds the row, bounded by other rows' values. */
static bool try_filter(Draft *draft, int relation, Error *error)
{
    const Table *table = query_table(draft->query, relation);
    ColumnReference subject = {relation, draw(draft, table->column_count)};
    const Column *column = &table->columns[subject.column];
    const ColumnData *data = &draft->generator->store->columns[draft->query->relations[relation].table][subject.column];
    uint32_t own = data->codes[draft->rows[relation]];
    for (const Filter *known = draft->query->relations[relation].filter->children; known; known = known->next)
        own = known->subject.column == subject.column ? 0 : own;
    if (!own || table_key_of_column(table, subject.column) != NONE ||
        (is_category(column) && is_unique(table, subject.column)))
        return true;
    if (is_category(column))
        return add_test(draft, subject, FILTER_EQUAL, &data->dictionary, own, error);
    uint32_t other = data->codes[random_below(&draft->generator->random, table->row_count)];
    other = other ? other : own;
    return add_test(draft, subject, other > own ? FILTER_LESS_EQUAL : FILTER_GREATER_EQUAL, &data->dictionary, other,
                    error) &&
           (draw(draft, 4) || add_test(draft, subject, other > own ? FILTER_GREATER_EQUAL : FILTER_LESS_EQUAL,
                                       &data->dictionary, own, error));
}

static bool draft_joins(Draft *draft, int size, bool any_keys, bool self_joins, Error *error)
{
    const Catalog *catalog = draft->query->catalog;
    int table = draw(draft, catalog->table_count);
    *draft->query = (Query){.arena = draft->query->arena, .catalog = catalog};
    if (!catalog->tables[table].row_count)
        return true;
    bool ok =
        add_relation(draft, table, random_below(&draft->generator->random, catalog->tables[table].row_count), error);
    for (int attempt = 0; ok && attempt < ATTEMPTS && draft->query->relation_count < size; attempt++)
        ok = try_join(draft, any_keys, self_joins, error);
    return ok;
}

bool query_generator_next(QueryGenerator *generator, Arena *arena, int most_tables, bool self_joins, Query *query,
                          Error *error)
{
    *query = (Query){.arena = arena, .catalog = &generator->store->catalog};
    Draft draft = {.generator = generator, .query = query};
    int size = most_tables > 1 ? 2 + draw(&draft, most_tables - 1) : 1;
    /* The demands drop one by one: first unique keys, then any join at all. */
    for (int attempt = 0; query->relation_count < MIN(size, attempt < 2 * ATTEMPTS ? 2 : 1); attempt++) {
        if (attempt == 100 * ATTEMPTS)
            return error_set(error, "the tables have no rows to build queries from");
        if (!draft_joins(&draft, size, self_joins || attempt >= ATTEMPTS, self_joins, error))
            return false;
    }
    for (int relation = 0; relation < query->relation_count; relation++)
        for (int tries = draw(&draft, 5); tries > 0; tries--)
            if (!try_filter(&draft, relation, error))
                return false;
    return true;
}
