#include "estimate/model_source.h"

#include "base/hash.h"
#include "base/vector.h"
#include "query/scan.h"
#include "sketch/counters.h"

/* Some of a selection: a weight per key leaf, for the entries that pass its filters on key columns. */
typedef struct {
    float *weights;
    uint8_t *mask; /* per entry; NULL if all pass */
} Part;

typedef struct {
    const TableModel *table;
    uint32_t leaf_count;
    int count;
    Part *parts; /* the first has no mask */
} Selection;

static bool mask_entries(Arena *scratch, const TableModel *table, Box box, uint8_t **mask)
{
    const KeyLeaves *keys = &table->key_leaves;
    for (const Constraint *constraint = box.constraints; constraint < box.constraints + box.count; constraint++) {
        if (table->network.columns[constraint->column].leaves.count)
            continue;
        if (!*mask && (*mask = RESERVE(scratch, uint8_t, keys->entry_count)))
            memset(*mask, 1, keys->entry_count);
        if (!*mask ||
            !scan_narrow(scratch, &keys->columns[constraint->column], constraint->spans, keys->entry_count, *mask))
            return false;
    }
    return true;
}

static bool add_box(Arena *scratch, ProductRule rule, Box box, Selection *selection)
{
    Part part = {selection->parts[0].weights, NULL};
    if (!mask_entries(scratch, selection->table, box, &part.mask))
        return false;
    if (part.mask) {
        part.weights = NEW(scratch, float, selection->leaf_count);
        selection->parts[selection->count++] = part;
    }
    return part.weights && inference_add_weights(scratch, &selection->table->network, box, rule, part.weights);
}

static bool select_parts(const ModelSource *approximate, Arena *scratch, const SketchRequest *request,
                         Selection *selection, Error *error)
{
    const TableModel *table = &approximate->model->tables[request->table];
    SpanContext context = {.arena = scratch};
    Boxes boxes;
    const Formula *formula = formula_compile(&context, request->filter, table->network.dictionaries);
    if (!formula)
        return error_memory(error);
    if (!boxes_expand(&context, formula, table->network.dictionaries, &boxes, error))
        return false;
    *selection = (Selection){table, table->network.key_leaves.count, 1, NEW(scratch, Part, (size_t)boxes.count + 1)};
    bool ok = selection->parts && (selection->parts[0].weights = NEW(scratch, float, selection->leaf_count));
    for (int box = 0; ok && box < boxes.count; box++)
        ok = add_box(scratch, approximate->rule, boxes.items[box], selection);
    return ok || error_memory(error);
}

/* Adds a leaf's entries to their tuples' frequencies. With no `tuple_of_entry`, all are tuple 0. */
static void add_leaf(const KeyLeaves *keys, uint32_t leaf, double weight, const uint8_t *mask,
                     const uint32_t *tuple_of_entry, double *frequencies)
{
    for (size_t entry = keys->starts[leaf], end = keys->starts[leaf + 1]; weight > 0 && entry < end; entry++)
        if (!mask || mask[entry])
            frequencies[tuple_of_entry ? tuple_of_entry[entry] : 0] += weight * keys->counts[entry];
}

/* Sketches are linear, so leaves can be blended before hashing, where a key costs one step and not `depth`. */
static void blend(const Selection *selection, const uint32_t *tuple_of_entry, double *frequencies)
{
    for (const Part *part = selection->parts; part < selection->parts + selection->count; part++)
        for (uint32_t leaf = 0; leaf < selection->leaf_count; leaf++)
            add_leaf(&selection->table->key_leaves, leaf, part->weights[leaf], part->mask, tuple_of_entry, frequencies);
}

/* The degree sketch of each key leaf, and that of the whole table. */
typedef struct {
    SparseSketch *leaves;
    float *whole;
} LeafDegrees;

typedef struct {
    const Selection *selection;
    const KeyHashes *hashes;
    const uint8_t *mask;
} DegreeRecipe;

/* Moves the frequencies of the leaf's tuples into `counts`, leaving zeros. */
static void collect_leaf(const DegreeRecipe *recipe, uint32_t leaf, double *frequencies, TupleCounts *counts)
{
    const KeyLeaves *keys = &recipe->selection->table->key_leaves;
    const KeyTuples *tuples = recipe->hashes->tuples;
    add_leaf(keys, leaf, 1, recipe->mask, tuples->tuple_of_row, frequencies);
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

static bool sketch_leaves(Arena *arena, Arena *scratch, const DegreeRecipe *recipe, LeafDegrees *degrees, Error *error)
{
    const KeyTuples *tuples = recipe->hashes->tuples;
    uint32_t leaf_count = recipe->selection->leaf_count;
    double *frequencies = NEW(scratch, double, tuples->count);
    TupleCounts counts = {0, RESERVE(scratch, uint32_t, tuples->count), RESERVE(scratch, double, tuples->count)};
    DegreeBuilder builder;
    *degrees =
        (LeafDegrees){NEW(arena, SparseSketch, leaf_count), NEW(arena, float, sketch_size(recipe->hashes->shape))};
    bool ok = frequencies && counts.tuples && counts.frequencies && degrees->leaves && degrees->whole &&
              degrees_begin(scratch, recipe->hashes, &builder);
    for (uint32_t leaf = 0; ok && leaf < leaf_count; leaf++) {
        collect_leaf(recipe, leaf, frequencies, &counts);
        ok = degrees_build(arena, &builder, counts, &degrees->leaves[leaf]);
    }
    for (uint32_t leaf = 0; ok && leaf < leaf_count; leaf++)
        add_leaf(&recipe->selection->table->key_leaves, leaf, 1, NULL, tuples->tuple_of_row, frequencies);
    return (ok || error_memory(error)) && counters_fill(scratch, recipe->hashes, frequencies, degrees->whole, error);
}

static void *build_leaf_degrees(Arena *arena, const void *recipe, Error *error)
{
    Arena scratch = {0};
    LeafDegrees *degrees = NEW(arena, LeafDegrees, 1);
    bool ok = (degrees || error_memory(error)) && sketch_leaves(arena, &scratch, recipe, degrees, error);
    arena_free(&scratch);
    return ok ? degrees : NULL;
}

/* Degrees are not linear. As in the paper they are added as if they were, and then capped by the whole table's. */
static bool blend_degrees(const Selection *selection, const KeyHashes *hashes, float *counters, Error *error)
{
    for (const Part *part = selection->parts; part < selection->parts + selection->count; part++) {
        uint64_t mask = part->mask ? hash_bytes(part->mask, hashes->rows.count) : 0;
        uint64_t signature =
            hash_combine(hash_combine(hashes->signature, (uint64_t)hashes->request->degree_port), mask);
        const LeafDegrees *degrees = cache_acquire(hashes->cache, signature, build_leaf_degrees,
                                                   &(DegreeRecipe){selection, hashes, part->mask}, error);
        if (!degrees)
            return false;
        for (uint32_t leaf = 0; leaf < selection->leaf_count; leaf++) {
            SparseSketch sketch = degrees->leaves[leaf];
            float weight = part->weights[leaf];
            for (size_t i = 0; weight > 0 && i < sketch.count; i++)
                counters[sketch.places[i]] += weight * sketch.values[i];
        }
        vector_minimum(counters, degrees->whole, sketch_size(hashes->shape));
        cache_release(hashes->cache, degrees);
    }
    return true;
}

static bool blend_sketch(Arena *scratch, const Selection *selection, const KeyHashes *hashes, float *counters,
                         Error *error)
{
    if (hashes->request->kind == SKETCH_DEGREES)
        return blend_degrees(selection, hashes, counters, error);
    double *frequencies = NEW(scratch, double, hashes->tuples->count);
    if (!frequencies)
        return error_memory(error);
    blend(selection, hashes->tuples->tuple_of_row, frequencies);
    return counters_fill(scratch, hashes, frequencies, counters, error);
}

static bool make_sketch(SketchSource *source, Arena *scratch, const SketchRequest *request, float *counters,
                        Error *error)
{
    ModelSource *approximate = (ModelSource *)source;
    Selection selection;
    if (!select_parts(approximate, scratch, request, &selection, error))
        return false;
    const KeyLeaves *keys = &selection.table->key_leaves;
    KeyHashes hashes = {.cache = &approximate->hashes,
                        .shape = source->shape,
                        .request = request,
                        .rows = {keys->entry_count, keys->columns}};
    bool ok = key_hashes_acquire(&hashes, error) && blend_sketch(scratch, &selection, &hashes, counters, error);
    key_hashes_release(&hashes);
    return ok;
}

static bool count_rows(SketchSource *source, Arena *scratch, const SketchRequest *request, double *rows, Error *error)
{
    Selection selection;
    *rows = 0;
    if (!select_parts((ModelSource *)source, scratch, request, &selection, error))
        return false;
    blend(&selection, NULL, rows);
    return true;
}

void model_source_initialise(ModelSource *approximate, const Model *model, SketchShape shape, ProductRule rule)
{
    approximate->source = (SketchSource){&model->catalog, JOIN_ON_KEY_COLUMNS, shape, false, make_sketch, count_rows};
    approximate->model = model;
    approximate->rule = rule;
    cache_initialise(&approximate->hashes, key_hashes_capacity(&model->catalog));
}

void model_source_free(ModelSource *approximate)
{
    cache_free(&approximate->hashes);
}
