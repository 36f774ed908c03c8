#include "sketch/key_tuples.h"

#include "base/group.h"
#include "sketch/polynomial.h"

size_t key_hashes_capacity(const Catalog *catalog)
{
    const size_t bytes_per_row = 400;
    return MIN(MAX(bytes_per_row * catalog_row_count(catalog), 128 * MEBIBYTE), 1536 * MEBIBYTE);
}

static uint64_t tuples_signature(const SketchRequest *request)
{
    uint64_t signature = (uint64_t)request->table;
    for (const Port *port = request->ports; port < request->ports + request->port_count; port++) {
        signature = hash_combine(signature, (uint64_t)port->width);
        for (int i = 0; i < port->width; i++)
            signature = hash_combine(signature, (uint64_t)port->columns[i]);
    }
    return signature;
}

/* `example` has a row for each tuple, or is NULL if the tuples are the codes of the one column. */
static bool fingerprint_port(Arena *arena, const KeyHashes *hashes, int index, const uint32_t *example,
                             KeyTuples *tuples)
{
    const Port *port = &hashes->request->ports[index];
    uint64_t *fingerprints = tuples->fingerprints[index] = NEW(arena, uint64_t, tuples->count);
    for (int i = 0; fingerprints && i < port->width; i++) {
        const ColumnData *column = &hashes->rows.columns[port->columns[i]];
        for (uint32_t tuple = 0; tuple < tuples->count; tuple++) {
            uint32_t code = example ? column->codes[example[tuple]] : tuple;
            uint64_t value = code ? dictionary_fingerprint(&column->dictionary, code - 1) : 0;
            tuples->has_null[tuple] |= !code;
            fingerprints[tuple] = polynomial_reduce(i ? hash_combine(fingerprints[tuple], value) : value);
        }
    }
    return fingerprints;
}

static bool find_tuples(Arena *arena, const KeyHashes *hashes, KeyTuples *tuples)
{
    const SketchRequest *request = hashes->request;
    const uint32_t **columns = NEW(arena, const uint32_t *, (size_t)request->port_count *MAX_CLASSES);
    if (!columns)
        return false;
    int width = 0;
    for (const Port *port = request->ports; port < request->ports + request->port_count; port++)
        for (int i = 0; i < port->width; i++)
            columns[width++] = hashes->rows.columns[port->columns[i]].codes;
    const ColumnData *first = &hashes->rows.columns[request->ports[0].columns[0]];
    Groups groups = {.count = first->dictionary.count + 1, .group_of = first->codes};
    if (width > 1 && !group_tuples(arena, columns, width, hashes->rows.count, &groups))
        return false;
    *tuples = (KeyTuples){groups.count, groups.group_of, NEW(arena, bool, groups.count),
                          NEW(arena, uint64_t *, request->port_count)};
    bool ok = tuples->has_null && tuples->fingerprints;
    for (int port = 0; ok && port < request->port_count; port++)
        ok = fingerprint_port(arena, hashes, port, groups.example, tuples);
    return ok;
}

static void *build_tuples(Arena *arena, const void *recipe, Error *error)
{
    KeyTuples *tuples = NEW(arena, KeyTuples, 1);
    return (tuples && find_tuples(arena, recipe, tuples)) || error_memory(error) ? tuples : NULL;
}

/* A tuple's bin is the sum of its keys' bins, which is what makes cross-correlation contract sketches. */
static void *build_bins(Arena *arena, const void *recipe, Error *error)
{
    const KeyHashes *hashes = recipe;
    uint32_t count = hashes->tuples->count;
    uint32_t width = hashes->shape.width;
    uint32_t *bins = NEW(arena, uint32_t, (size_t)hashes->shape.depth * count);
    for (uint32_t row = 0; bins && row < hashes->shape.depth; row++)
        for (int port = 0; port < hashes->request->port_count; port++) {
            Polynomial hash =
                polynomial_draw(hashes->shape.seed, hash_combine(hashes->request->ports[port].bin_hash, row));
            const uint64_t *fingerprints = hashes->tuples->fingerprints[port];
            uint32_t *row_bins = bins + (size_t)row * count;
            for (uint32_t tuple = 0; tuple < count; tuple++) {
                uint32_t bin = row_bins[tuple] + polynomial_bin(&hash, fingerprints[tuple], width);
                row_bins[tuple] = bin >= width ? bin - width : bin;
            }
        }
    return bins || error_memory(error) ? bins : NULL;
}

bool key_hashes_acquire(KeyHashes *hashes, Error *error)
{
    const SketchRequest *request = hashes->request;
    hashes->signature = tuples_signature(request);
    hashes->bins = NULL;
    hashes->tuples = cache_acquire(hashes->cache, hashes->signature, build_tuples, hashes, error);
    for (int port = 0; port < request->port_count; port++)
        hashes->signature = hash_combine(hashes->signature, request->ports[port].bin_hash);
    if (hashes->tuples)
        hashes->bins = cache_acquire(hashes->cache, hashes->signature, build_bins, hashes, error);
    return hashes->bins;
}

void key_hashes_release(KeyHashes *hashes)
{
    cache_release(hashes->cache, hashes->bins);
    cache_release(hashes->cache, hashes->tuples);
}

typedef struct {
    const KeyTuples *tuples;
    int port;
    Polynomial hash;
} SignRecipe;

static void *build_signs(Arena *arena, const void *context, Error *error)
{
    const SignRecipe *recipe = context;
    uint32_t *signs = RESERVE(arena, uint32_t, recipe->tuples->count);
    for (uint32_t tuple = 0; signs && tuple < recipe->tuples->count; tuple++)
        signs[tuple] = polynomial_signs(&recipe->hash, recipe->tuples->fingerprints[recipe->port][tuple]);
    return signs || error_memory(error) ? signs : NULL;
}

VECTORISED static void multiply_signs(uint32_t *restrict product, const uint32_t *restrict signs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        product[i] ^= signs[i];
}

uint32_t *key_hashes_signs(const KeyHashes *hashes, Arena *arena, Error *error)
{
    const SketchRequest *request = hashes->request;
    uint32_t *product = NEW(arena, uint32_t, hashes->tuples->count);
    if (!product && !error_memory(error))
        return NULL;
    for (int port = 0; port < request->port_count; port++)
        for (int i = 0; i < request->ports[port].sign_count; i++) {
            uint64_t name = request->ports[port].sign_hashes[i];
            SignRecipe recipe = {hashes->tuples, port, polynomial_draw(hashes->shape.seed, name)};
            uint64_t signature = hash_combine(hash_combine(tuples_signature(request), (uint64_t)port), name);
            const uint32_t *signs = cache_acquire(hashes->cache, signature, build_signs, &recipe, error);
            if (!signs)
                return NULL;
            multiply_signs(product, signs, hashes->tuples->count);
            cache_release(hashes->cache, signs);
        }
    return product;
}
