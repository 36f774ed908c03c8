#include "estimate/exact_source.h"

#include "query/scan.h"
#include "sketch/counters.h"

static const uint8_t *scan(const ExactSource *exact, Arena *scratch, const SketchRequest *request)
{
    return scan_filter(scratch, &exact->store->catalog.tables[request->table], exact->store->columns[request->table],
                       request->filter);
}

static bool sketch_selection(const ExactSource *exact, Arena *scratch, const KeyHashes *hashes, float *counters,
                             Error *error)
{
    const uint8_t *mask = scan(exact, scratch, hashes->request);
    double *frequencies = NEW(scratch, double, hashes->tuples->count);
    if (!mask || !frequencies)
        return error_memory(error);
    for (uint32_t row = 0; row < hashes->rows.count; row++)
        frequencies[hashes->tuples->tuple_of_row[row]] += mask[row];
    return counters_fill(scratch, hashes, frequencies, counters, error);
}

static bool make_sketch(SketchSource *source, Arena *scratch, const SketchRequest *request, float *counters,
                        Error *error)
{
    ExactSource *exact = (ExactSource *)source;
    KeyHashes hashes = {
        .cache = &exact->hashes,
        .shape = source->shape,
        .request = request,
        .rows = {source->catalog->tables[request->table].row_count, exact->store->columns[request->table]}};
    bool ok = key_hashes_acquire(&hashes, error) && sketch_selection(exact, scratch, &hashes, counters, error);
    key_hashes_release(&hashes);
    return ok;
}

static bool count_rows(SketchSource *source, Arena *scratch, const SketchRequest *request, double *rows, Error *error)
{
    const uint8_t *mask = scan((ExactSource *)source, scratch, request);
    if (!mask)
        return error_memory(error);
    *rows = scan_count(mask, source->catalog->tables[request->table].row_count);
    return true;
}

void exact_source_initialise(ExactSource *exact, const Store *store, SketchShape shape)
{
    exact->source = (SketchSource){&store->catalog, JOIN_ON_ANY_COLUMNS, shape, true, make_sketch, count_rows};
    exact->store = store;
    cache_initialise(&exact->hashes, key_hashes_capacity(&store->catalog));
}

void exact_source_free(ExactSource *exact)
{
    cache_free(&exact->hashes);
}
