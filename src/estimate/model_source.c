#include "estimate/model_source.h"

#include "estimate/leaf_sketches.h"
#include "query/scan.h"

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

/* Sketches are linear, so leaves can be blended before hashing, where a key costs one step and not `depth`. */
static void blend(const Selection *selection, const uint32_t *tuple_of_entry, double *frequencies)
{
    for (const Part *part = selection->parts; part < selection->parts + selection->count; part++)
        for (uint32_t leaf = 0; leaf < selection->leaf_count; leaf++)
            key_leaves_add(&selection->table->key_leaves, leaf, part->weights[leaf], part->mask, tuple_of_entry,
                           frequencies);
}

static bool blend_sketch(Arena *scratch, const Selection *selection, const KeyHashes *hashes, float *counters,
                         Error *error)
{
    if (hashes->request->kind == SKETCH_DEGREES ||
        (selection->count == 1 && leaf_sketches_pay_off(selection->table, hashes))) {
        for (const Part *part = selection->parts; part < selection->parts + selection->count; part++)
            if (!leaf_sketches_blend(selection->table, hashes, part->weights, part->mask, counters, error))
                return false;
        return true;
    }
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
