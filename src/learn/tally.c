#include "learn/tally.h"

#include <string.h>

#include "base/group.h"
#include "base/parallel.h"

/* Small leaves are tallied several at a time, so that each task is worth its allocations. */
enum { ROWS_PER_TASK = 1 << 14 };

/* Consecutive leaves and their tally, in which a leaf's number is one more column, the first. */
typedef struct {
    uint32_t first_leaf, leaf_count, row_count;
    uint32_t entry_count;
    uint32_t **values;
    uint32_t *counts;
} Batch;

typedef struct {
    Arena arena;
    ClusterList leaves;
    const TallyColumn *columns;
    int width;
    Batch *batches;
} Tallying;

static uint32_t *gather(Arena *scratch, const Tallying *tallying, const Batch *batch, const TallyColumn *column)
{
    uint32_t *values = RESERVE(scratch, uint32_t, batch->row_count);
    uint32_t *at = values;
    for (uint32_t leaf = 0; values && leaf < batch->leaf_count; leaf++) {
        const Cluster *cluster = tallying->leaves.items[batch->first_leaf + leaf];
        for (uint32_t i = 0; i < cluster->row_count; i++)
            *at++ = column ? column->codes[cluster->rows[i]] : leaf;
    }
    for (uint32_t i = 0; values && column && column->map && i < batch->row_count; i++)
        values[i] = column->map[values[i]];
    return values;
}

static bool tally_rows(Arena *arena, Arena *scratch, const Tallying *tallying, Batch *batch)
{
    int width = tallying->width + 1;
    uint32_t **columns = batch->values = NEW(arena, uint32_t *, width);
    for (int column = 0; column < width; column++)
        if (!columns ||
            !(columns[column] = gather(scratch, tallying, batch, column ? &tallying->columns[column - 1] : NULL)))
            return false;
    Groups groups;
    if (!group_tuples(scratch, (const uint32_t *const *)columns, width, batch->row_count, &groups))
        return false;
    batch->entry_count = groups.count;
    batch->counts = NEW(arena, uint32_t, groups.count);
    for (uint32_t row = 0; batch->counts && row < batch->row_count; row++)
        batch->counts[groups.group_of[row]]++;
    for (int column = 0; column < width; column++) {
        uint32_t *values = RESERVE(arena, uint32_t, groups.count);
        if (!values)
            return false;
        for (uint32_t group = 0; group < groups.count; group++)
            values[group] = columns[column][groups.example[group]];
        columns[column] = values;
    }
    return batch->counts;
}

static bool tally_batch(void *context, size_t index, Error *error)
{
    Tallying *tallying = context;
    Arena arena = {0};
    Arena scratch = {0};
    bool ok = tally_rows(&arena, &scratch, tallying, &tallying->batches[index]);
    arena_free(&scratch);
    arena_adopt(&tallying->arena, &arena);
    return ok || error_memory(error);
}

static size_t plan_batches(const Tallying *tallying)
{
    size_t count = 0;
    for (uint32_t leaf = 0; leaf < tallying->leaves.count; leaf++) {
        uint32_t rows = tallying->leaves.items[leaf]->row_count;
        if (!count || (uint64_t)tallying->batches[count - 1].row_count + rows > ROWS_PER_TASK)
            tallying->batches[count++].first_leaf = leaf;
        tallying->batches[count - 1].leaf_count++;
        tallying->batches[count - 1].row_count += rows;
    }
    return count;
}

static bool concatenate(Arena *arena, const Tallying *tallying, size_t batch_count, LeafTally *tally)
{
    size_t total = 0;
    for (size_t batch = 0; batch < batch_count; batch++)
        total += tallying->batches[batch].entry_count;
    *tally = (LeafTally){0, NEW(arena, uint32_t, tallying->leaves.count + 1), NEW(arena, uint32_t *, tallying->width),
                         RESERVE(arena, uint32_t, total)};
    if (!tally->starts || !tally->values || !tally->counts)
        return false;
    for (int column = 0; column < tallying->width; column++)
        if (!(tally->values[column] = RESERVE(arena, uint32_t, total)))
            return false;
    for (const Batch *batch = tallying->batches; batch < tallying->batches + batch_count; batch++) {
        size_t size = batch->entry_count * sizeof(uint32_t);
        memcpy(tally->counts + tally->entry_count, batch->counts, size);
        for (int column = 0; column < tallying->width; column++)
            memcpy(tally->values[column] + tally->entry_count, batch->values[column + 1], size);
        for (uint32_t entry = 0; entry < batch->entry_count; entry++)
            tally->starts[batch->first_leaf + batch->values[0][entry] + 1]++;
        tally->entry_count += batch->entry_count;
    }
    for (uint32_t leaf = 0; leaf < tallying->leaves.count; leaf++)
        tally->starts[leaf + 1] += tally->starts[leaf];
    return true;
}

bool tally_leaves(Arena *arena, ClusterList leaves, const TallyColumn *columns, int width, LeafTally *tally,
                  Error *error)
{
    Tallying tallying = {.leaves = leaves, .columns = columns, .width = width};
    tallying.batches = NEW(&tallying.arena, Batch, leaves.count);
    if (!tallying.batches)
        return error_memory(error);
    size_t count = plan_batches(&tallying);
    bool ok = parallel_for(count, tally_batch, &tallying, error) &&
              (concatenate(arena, &tallying, count, tally) || error_memory(error));
    arena_free(&tallying.arena);
    return ok;
}
