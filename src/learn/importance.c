#include "learn/importance.h"

#include "base/parallel.h"
#include "base/vector.h"

/* A row's share of the joins counts this many times as much as its share of the table. */
#define JOIN_WEIGHT 4.0
/* A join two steps away counts this much beside a direct one. */
#define TWO_STEP_WEIGHT 0.5

enum { MOST_SIGNALS = 40 };

typedef struct {
    Arena *arena;
    Importance *importance;
    float **reach; /* [domain][id]: the key's degree over the mean degree, summed over the members that are not flat */
} Computing;

typedef bool Step(Arena *arena, const Computing *computing, size_t index);

static uint32_t member_rows(const Importance *importance, const DomainMember *member)
{
    return importance->catalog->tables[member->table].row_count;
}

static bool is_declared(const Importance *importance, int domain)
{
    return domain < importance->store->catalog.domain_count;
}

static bool count_degrees(Arena *arena, const Computing *computing, size_t index)
{
    const Domain *domain = &computing->importance->domains[index];
    KeyImportance *keys = &computing->importance->keys[index];
    size_t size = (size_t)domain->size + 1;
    float *reach = computing->reach[index] = NEW(arena, float, size);
    keys->signals = NEW(arena, Signal, MAX(domain->member_count, MOST_SIGNALS));
    keys->degrees = NEW(arena, uint32_t *, domain->member_count);
    for (int m = 0; reach && keys->signals && keys->degrees && m < domain->member_count; m++) {
        uint32_t rows = member_rows(computing->importance, &domain->members[m]);
        uint32_t *degrees = keys->degrees[m] = NEW(arena, uint32_t, size);
        Signal signal = {NEW(arena, float, size), true, true};
        if (!degrees || !signal.values)
            return false;
        for (uint32_t row = 0; row < rows; row++)
            degrees[domain->members[m].ids[row]]++;
        for (size_t id = 1; id < size; id++) {
            signal.values[id] = (float)degrees[id];
            signal.is_flat &= degrees[id] <= 1;
        }
        if (!signal.is_flat)
            vector_add_scaled(reach, signal.values, (float)(domain->size / MAX(vector_sum(signal.values, size), 1)),
                              size);
        keys->signals[keys->signal_count++] = signal;
    }
    return keys->signal_count == domain->member_count;
}

static bool add_two_step_signals(Arena *arena, const Computing *computing, size_t index)
{
    const Importance *importance = computing->importance;
    const Domain *domain = &importance->domains[index];
    KeyImportance *keys = &importance->keys[index];
    for (int m = 0; is_declared(importance, (int)index) && m < domain->member_count; m++) {
        const DomainMember *member = &domain->members[m];
        const Table *table = &importance->catalog->tables[member->table];
        for (const Key *other = table->keys;
             other < table->keys + table->key_count && keys->signal_count < MOST_SIGNALS; other++) {
            if (other == member->key || !is_declared(importance, other->domain))
                continue;
            const uint32_t *other_ids = domains_key_ids(importance->domains, other);
            float *values = NEW(arena, float, (size_t)domain->size + 1);
            if (!values)
                return false;
            for (uint32_t row = 0; row < table->row_count; row++)
                values[member->ids[row]] += computing->reach[other->domain][other_ids[row]];
            values[0] = 0;
            keys->signals[keys->signal_count++] = (Signal){values, false, false};
        }
    }
    return true;
}

/* Adds each key's share of the join of `rows` with the signal, or with its square. False if that join is empty. */
VECTORISED static bool add_shares(float *shares, const float *rows, const float *signal, bool squared, double weight,
                                  size_t size)
{
    double total = 0;
    for (size_t id = 0; id < size; id++)
        total += (double)rows[id] * signal[id] * (squared ? signal[id] : 1);
    float factor = total > 0 ? (float)(weight / total) : 0;
    for (size_t id = 0; id < size; id++)
        shares[id] += factor * signal[id] * (squared ? signal[id] : 1);
    return total > 0;
}

/* Adds, per key, the share that one of `rows` has of each join, and returns the joins' total weight. A degree also
 * counts squared, as it does when two tables with heavy keys join at once. */
static double add_join_shares(const KeyImportance *keys, const float *rows, size_t size, float *shares)
{
    double joins = 0;
    for (const Signal *signal = keys->signals; signal < keys->signals + keys->signal_count; signal++) {
        if (signal->is_flat)
            continue;
        double weight = signal->is_degree ? 1 : TWO_STEP_WEIGHT;
        joins += weight * add_shares(shares, rows, signal->values, false, weight, size);
        if (signal->is_degree)
            joins += add_shares(shares, rows, signal->values, true, 1, size);
    }
    return joins;
}

static bool weigh_rows(Arena *arena, const Computing *computing, size_t index)
{
    const Importance *importance = computing->importance;
    const Table *table = &importance->catalog->tables[index];
    float *weights = importance->rows[index] = NEW(arena, float, table->row_count);
    double joins = 0;
    for (const Key *key = table->keys;
         weights && key < table->keys + table->key_count && is_declared(importance, key->domain); key++) {
        const Domain *domain = &importance->domains[key->domain];
        int member = domain_member_index(domain, key);
        Arena scratch = {0};
        float *shares = NEW(&scratch, float, (size_t)domain->size + 1);
        if (!shares)
            return false;
        const KeyImportance *keys = &importance->keys[key->domain];
        joins += add_join_shares(keys, keys->signals[member].values, (size_t)domain->size + 1, shares);
        for (uint32_t row = 0; row < table->row_count; row++)
            weights[row] += shares[domain->members[member].ids[row]];
        arena_free(&scratch);
    }
    float factor = joins > 0 ? (float)(JOIN_WEIGHT / joins) : 0;
    for (uint32_t row = 0; weights && row < table->row_count; row++)
        weights[row] = 1.0F / (float)table->row_count + factor * weights[row];
    return weights;
}

/* A key weighs as a row would of a table that has every key once. */
static bool weigh_keys(Arena *arena, const Computing *computing, size_t index)
{
    KeyImportance *keys = &computing->importance->keys[index];
    size_t size = (size_t)computing->importance->domains[index].size + 1;
    float *weights = keys->weights = NEW(arena, float, size);
    float *ones = computing->reach[index]; /* no longer needed as such */
    if (!weights)
        return false;
    vector_fill(ones, 1, size);
    double joins = add_join_shares(keys, ones, size, weights);
    vector_scale(weights, joins > 0 ? (float)(JOIN_WEIGHT / joins) : 0, size);
    vector_add_scaled(weights, ones, 1.0F / (float)size, size);
    return true;
}

typedef struct {
    const Computing *computing;
    Step *step;
} Phase;

static bool run_step(void *context, size_t index, Error *error)
{
    const Phase *phase = context;
    Arena arena = {0};
    bool ok = phase->step(&arena, phase->computing, index);
    arena_adopt(phase->computing->arena, &arena);
    return ok || error_memory(error);
}

bool importance_compute(Arena *arena, Importance *importance, Error *error)
{
    size_t domains = (size_t)importance->catalog->domain_count;
    size_t tables = (size_t)importance->catalog->table_count;
    Computing computing = {arena, importance, NEW(arena, float *, domains)};
    importance->keys = NEW(arena, KeyImportance, domains);
    importance->rows = NEW(arena, float *, tables);
    if (!computing.reach || !importance->keys || !importance->rows)
        return error_memory(error);
    importance->domains = domains_build(arena, importance->store, importance->catalog, error);
    return importance->domains && parallel_for(domains, run_step, &(Phase){&computing, count_degrees}, error) &&
           parallel_for(domains, run_step, &(Phase){&computing, add_two_step_signals}, error) &&
           parallel_for(tables, run_step, &(Phase){&computing, weigh_rows}, error) &&
           parallel_for(domains, run_step, &(Phase){&computing, weigh_keys}, error);
}

float *importance_masses(Arena *arena, const ColumnData *column, const float *weights, uint32_t row_count)
{
    size_t codes = (size_t)column->dictionary.count + 1;
    Arena scratch = {0};
    double *sums = NEW(&scratch, double, codes);
    float *masses = sums ? RESERVE(arena, float, codes) : NULL;
    double per_weight = 0.5 / MAX(vector_sum(weights, row_count), 1e-30);
    double per_row = 0.5 / MAX(row_count, 1);
    for (uint32_t row = 0; masses && row < row_count; row++)
        sums[column->codes[row]] += per_row + per_weight * weights[row];
    for (size_t code = 0; masses && code < codes; code++)
        masses[code] = (float)sums[code];
    arena_free(&scratch);
    return masses;
}
