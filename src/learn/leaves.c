#include "learn/leaves.h"

#include "learn/importance.h"
#include "learn/ranks.h"
#include "learn/tally.h"

bool leaves_fill_count_min(Arena *arena, const ColumnData *data, ClusterList leaves, ColumnLeaves *column, Error *error)
{
    column->count_mins = NEW(arena, CountMin, leaves.count);
    bool ok = column->count_mins && dictionary_abridge(arena, &data->dictionary, NULL, &column->dictionary, NULL);
    for (uint32_t leaf = 0; ok && leaf < leaves.count; leaf++)
        ok = count_min_build(arena, data->codes, leaves.items[leaf]->rows, leaves.items[leaf]->row_count,
                             &column->count_mins[leaf]);
    return ok || error_memory(error);
}

/* Turns a tally, which goes by leaf, into entries that go by slot. */
static bool transpose(Arena *arena, const LeafTally *tally, Histogram *histogram)
{
    const uint32_t *slots = tally->values[0];
    uint32_t *starts = histogram->slot_starts = NEW(arena, uint32_t, (size_t)histogram->slot_count + 2);
    if (!starts)
        return false;
    for (uint32_t entry = 0; entry < tally->entry_count; entry++)
        starts[slots[entry] + 2] += (tally->counts[entry] + UINT16_MAX - 1) / UINT16_MAX;
    for (size_t slot = 0; slot < histogram->slot_count; slot++)
        starts[slot + 2] += starts[slot + 1];
    histogram->entry_count = starts[histogram->slot_count + 1];
    histogram->leaves = RESERVE(arena, uint16_t, histogram->entry_count);
    histogram->counts = RESERVE(arena, uint16_t, histogram->entry_count);
    if (!histogram->leaves || !histogram->counts)
        return false;
    for (uint32_t leaf = 0; leaf < histogram->leaf_count; leaf++)
        for (uint32_t entry = tally->starts[leaf]; entry < tally->starts[leaf + 1]; entry++)
            for (uint32_t rest = tally->counts[entry]; rest; rest -= MIN(rest, UINT16_MAX)) {
                uint32_t at = starts[slots[entry] + 1]++;
                histogram->leaves[at] = (uint16_t)leaf;
                histogram->counts[at] = (uint16_t)MIN(rest, UINT16_MAX);
            }
    return true;
}

bool leaves_fill_histogram(Arena *arena, const ColumnData *data, const bool *keep, ClusterList leaves,
                           Dictionary *dictionary, Histogram *histogram, Error *error)
{
    Arena scratch = {0};
    LeafTally tally;
    uint32_t *slot_of_code = RESERVE(&scratch, uint32_t, (size_t)data->dictionary.count + 1);
    bool ok = (slot_of_code && dictionary_abridge(arena, &data->dictionary, keep, dictionary, slot_of_code)) ||
              error_memory(error);
    *histogram = (Histogram){.leaf_count = leaves.count, .slot_count = dictionary_slot_count(dictionary)};
    ok = ok && tally_leaves(&scratch, leaves, &(TallyColumn){data->codes, slot_of_code}, 1, &tally, error) &&
         (transpose(arena, &tally, histogram) || error_memory(error));
    arena_free(&scratch);
    return ok;
}

bool leaves_fill_abridged(Arena *arena, const ColumnData *data, const float *weights, uint32_t row_count,
                          uint32_t values, ClusterList leaves, Dictionary *dictionary, Histogram *histogram,
                          Error *error)
{
    Arena scratch = {0};
    const float *masses = importance_masses(&scratch, data, weights, row_count);
    const bool *keep = masses ? ranks_choose_values(&scratch, masses, data->dictionary.count, values) : NULL;
    bool ok =
        (keep || error_memory(error)) && leaves_fill_histogram(arena, data, keep, leaves, dictionary, histogram, error);
    arena_free(&scratch);
    return ok;
}

bool leaves_fill_keys(Arena *arena, const Table *table, const ColumnData *data, ClusterList leaves, KeyLeaves *keys,
                      Error *error)
{
    TallyColumn *columns = NEW(arena, TallyColumn, table->column_count);
    keys->columns = NEW(arena, ColumnData, table->column_count);
    if (!columns || !keys->columns)
        return error_memory(error);
    int width = 0;
    for (int column = 0; column < table->column_count; column++)
        if (table_key_of_column(table, column) != NONE)
            columns[width++].codes = data[column].codes;
    LeafTally tally;
    if (!tally_leaves(arena, leaves, columns, width, &tally, error))
        return false;
    *keys = (KeyLeaves){tally.entry_count, tally.starts, tally.counts, keys->columns};
    for (int column = 0; column < table->column_count; column++)
        if (table_key_of_column(table, column) != NONE)
            keys->columns[column].codes = *tally.values++;
    return true;
}
