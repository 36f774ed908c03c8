#include "estimate/leaf_sketches.h"

#include "base/hash.h"
#include "base/vector.h"

/* About how many counters a vector loop adds in the time of one scattered addition. */
enum { VECTOR_ADVANTAGE = 4, BLOCK = 4096 };

typedef struct {
    float *dense; /* the leaves' sketches, then their sum; NULL if they are sparse */
    SparseSketch *sparse;
    float *cap; /* for degrees */
} LeafSketches;

typedef struct {
    const KeyLeaves *keys;
    uint32_t leaf_count;
    const KeyHashes *hashes;
    const uint8_t *mask;
    bool dense;
} Recipe;

bool leaf_sketches_pay_off(const TableModel *table, const KeyHashes *hashes)
{
    size_t scattered = table->key_leaves.entry_count + (size_t)hashes->shape.depth * hashes->tuples->count;
    return VECTOR_ADVANTAGE * scattered > table->network.key_leaves.count * sketch_size(hashes->shape);
}

/* Lists the leaf's tuples once each. `frequencies` is scratch that starts and ends as zeros. */
static void collect_leaf(const Recipe *recipe, uint32_t leaf, double *frequencies, TupleCounts *counts)
{
    const KeyLeaves *keys = recipe->keys;
    const KeyTuples *tuples = recipe->hashes->tuples;
    key_leaves_add(keys, leaf, 1, recipe->mask, tuples->tuple_of_row, frequencies);
    counts->count = 0;
    for (uint32_t entry = keys->starts[leaf]; entry < keys->starts[leaf + 1]; entry++) {
        uint32_t tuple = tuples->tuple_of_row[entry];
        if (frequencies[tuple] > 0 && !tuples->has_null[tuple]) {
            counts->tuples[counts->count] = tuple;
            counts->frequencies[counts->count++] = frequencies[tuple];
        }
        frequencies[tuple] = 0;
    }
}

static void add_sparse(float *counters, SparseSketch sketch, float weight)
{
    for (size_t i = 0; weight > 0 && i < sketch.count; i++)
        counters[sketch.places[i]] += weight * sketch.values[i];
}

static bool sketch_degrees(Arena *arena, const DegreeBuilder *builder, TupleCounts counts, SparseSketch *sparse,
                           float *dense)
{
    Arena scratch = {0};
    bool ok = degrees_build(dense ? &scratch : arena, builder, counts, sparse);
    if (ok && dense)
        add_sparse(dense, *sparse, 1);
    arena_free(&scratch);
    return ok;
}

static bool sketch_leaves(Arena *arena, Arena *scratch, const Recipe *recipe, LeafSketches *sketches, Error *error)
{
    const KeyHashes *hashes = recipe->hashes;
    size_t size = sketch_size(hashes->shape);
    uint32_t tuple_count = hashes->tuples->count;
    double *frequencies = NEW(scratch, double, tuple_count);
    TupleCounts counts = {0, RESERVE(scratch, uint32_t, tuple_count), RESERVE(scratch, double, tuple_count)};
    DegreeBuilder builder;
    const uint32_t *signs = key_hashes_signs(hashes, scratch, error);
    bool ok = signs && frequencies && counts.tuples && counts.frequencies && degrees_begin(scratch, hashes, &builder);
    for (uint32_t leaf = 0; ok && leaf < recipe->leaf_count; leaf++) {
        float *dense = recipe->dense ? sketches->dense + leaf * size : NULL;
        collect_leaf(recipe, leaf, frequencies, &counts);
        if (sketches->cap)
            ok = sketch_degrees(arena, &builder, counts, &sketches->sparse[leaf], dense);
        else
            counters_add(hashes, signs, counts, dense);
        if (dense)
            vector_add(sketches->dense + recipe->leaf_count * size, dense, size);
    }
    if (!ok || !sketches->cap)
        return ok || error_memory(error);
    for (uint32_t leaf = 0; leaf < recipe->leaf_count; leaf++)
        key_leaves_add(recipe->keys, leaf, 1, NULL, hashes->tuples->tuple_of_row, frequencies);
    return counters_fill(scratch, hashes, frequencies, sketches->cap, error);
}

static void *build(Arena *arena, const void *context, Error *error)
{
    const Recipe *recipe = context;
    size_t size = sketch_size(recipe->hashes->shape);
    bool degrees = recipe->hashes->request->kind == SKETCH_DEGREES;
    LeafSketches parts = {recipe->dense ? NEW(arena, float, (recipe->leaf_count + 1) * size) : NULL,
                          NEW(arena, SparseSketch, recipe->leaf_count), degrees ? NEW(arena, float, size) : NULL};
    LeafSketches *sketches = COPY(arena, LeafSketches, &parts, 1);
    Arena scratch = {0};
    bool allocated = sketches && parts.sparse && (parts.dense || !recipe->dense) && (parts.cap || !degrees);
    bool ok = (allocated || error_memory(error)) && sketch_leaves(arena, &scratch, recipe, sketches, error);
    arena_free(&scratch);
    return ok ? sketches : NULL;
}

/* Starts from nothing or from the sum of all leaves, whichever leaves fewer of them to visit. */
static void blend_dense(const float *dense, size_t size, const float *weights, uint32_t leaf_count, float *counters)
{
    int balance = 0;
    for (uint32_t leaf = 0; leaf < leaf_count; leaf++)
        balance += (weights[leaf] == 1) - (weights[leaf] == 0);
    float base = balance > 0 ? 1.0F : 0.0F;
    for (size_t start = 0; start < size; start += BLOCK)
        for (uint32_t leaf = 0; leaf <= leaf_count; leaf++) {
            float weight = leaf < leaf_count ? weights[leaf] - base : base;
            if (weight != 0)
                vector_add_scaled(counters + start, dense + leaf * size + start, weight, MIN(BLOCK, size - start));
        }
}

bool leaf_sketches_blend(const TableModel *table, const KeyHashes *hashes, const float *weights, const uint8_t *mask,
                         float *counters, Error *error)
{
    size_t size = sketch_size(hashes->shape);
    Recipe recipe = {&table->key_leaves, table->network.key_leaves.count, hashes, mask,
                     leaf_sketches_pay_off(table, hashes)};
    uint64_t signature = sketch_request_signature(
        hashes->request, hash_combine(hashes->signature, mask ? hash_bytes(mask, hashes->rows.count) : 0));
    const LeafSketches *sketches = cache_acquire(hashes->cache, signature, build, &recipe, error);
    if (!sketches)
        return false;
    if (sketches->dense)
        blend_dense(sketches->dense, size, weights, recipe.leaf_count, counters);
    for (uint32_t leaf = 0; !sketches->dense && leaf < recipe.leaf_count; leaf++)
        add_sparse(counters, sketches->sparse[leaf], weights[leaf]);
    if (sketches->cap)
        vector_minimum(counters, sketches->cap, size);
    cache_release(hashes->cache, sketches);
    return true;
}
