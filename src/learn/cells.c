#include "learn/cells.h"

#include <math.h>

#include "base/group.h"
#include "learn/ranks.h"
#include "learn/splitter.h"

/* An axis of a column is 1 long, as is that of importance. A unique column is seldom filtered. */
#define UNIQUE_COLUMN_LENGTH 0.3F

/* Axis 0 is the logarithm of importance, and the others are columns. */
typedef struct {
    Points points;
    float least_logarithm, logarithm_scale;
    const uint32_t *codes[MOST_AXES];
    const uint16_t *coordinates[MOST_AXES];
} RowSpace;

static void locate_row(const void *context, uint32_t row, uint16_t *coordinates)
{
    const RowSpace *space = context;
    coordinates[0] =
        coordinate_of((log2f(space->points.weights[row]) - space->least_logarithm) * space->logarithm_scale);
    for (int axis = 1; axis < space->points.axis_count; axis++)
        coordinates[axis] = space->coordinates[axis][space->codes[axis][row]];
}

static void measure_importance(RowSpace *space)
{
    float least = INFINITY;
    float most = 0;
    for (uint32_t row = 0; row < space->points.count; row++) {
        least = MIN(least, space->points.weights[row]);
        most = MAX(most, space->points.weights[row]);
    }
    space->least_logarithm = log2f(least);
    space->logarithm_scale = most > least ? 1 / log2f(most / least) : 0;
    space->points.lengths[space->points.axis_count++] = 1;
}

/* Filters on a key of one column go to its bins, so cells need not resolve it. */
static float axis_length(const Table *table, int index)
{
    const Column *column = &table->columns[index];
    if (key_of_single_column(table, index) != NONE || column->distinct_count + (column->null_count > 0) <= 1)
        return 0;
    return column->distinct_count == table->row_count ? UNIQUE_COLUMN_LENGTH : 1;
}

static bool add_columns(Arena *scratch, const Importance *importance, int index, RowSpace *space)
{
    const Table *table = &importance->catalog->tables[index];
    Points *points = &space->points;
    for (int column = 0; column < table->column_count && points->axis_count < MOST_AXES; column++) {
        const ColumnData *data = &importance->store->columns[index][column];
        points->lengths[points->axis_count] = axis_length(table, column);
        if (points->lengths[points->axis_count] == 0)
            continue;
        const float *masses = importance_masses(scratch, data, points->weights, table->row_count);
        space->codes[points->axis_count] = data->codes;
        space->coordinates[points->axis_count] =
            masses ? ranks_coordinates(scratch, masses, data->dictionary.count) : NULL;
        if (!space->coordinates[points->axis_count++])
            return false;
    }
    return true;
}

static bool build_clusters(Arena *arena, const Table *table, const uint32_t *cell_of_row, uint32_t cell_count,
                           Cluster *root)
{
    Buckets cells;
    Split split = {cell_count, NEW(arena, Cluster, cell_count), true};
    Cluster pattern = {.columns = NEW(arena, int, table->column_count), .has_key_leaf = true};
    *root = (Cluster){.row_count = table->row_count, .split_count = 1, .splits = COPY(arena, Split, &split, 1)};
    if (!split.clusters || !pattern.columns || !root->splits ||
        !group_by_bucket(arena, cell_of_row, table->row_count, cell_count, &cells))
        return false;
    for (int column = 0; column < table->column_count; column++)
        if (table_key_of_column(table, column) == NONE)
            pattern.columns[pattern.column_count++] = column;
    for (uint32_t cell = 0; cell < cell_count; cell++) {
        pattern.rows = cells.items + cells.starts[cell];
        pattern.row_count = cells.starts[cell + 1] - cells.starts[cell];
        split.clusters[cell] = pattern;
    }
    return true;
}

bool cells_learn(Arena *arena, const Importance *importance, int index, uint32_t most_cells, uint64_t seed,
                 Cluster *root, Error *error)
{
    const Table *table = &importance->catalog->tables[index];
    RowSpace space = {
        .points = {
            .count = table->row_count, .weights = importance->rows[index], .locate = locate_row, .context = &space}};
    Arena scratch = {0};
    uint32_t *cell_of_row = RESERVE(&scratch, uint32_t, table->row_count);
    uint32_t cell_count;
    measure_importance(&space);
    bool ok = ((cell_of_row && add_columns(&scratch, importance, index, &space)) || error_memory(error)) &&
              splitter_split(&space.points, most_cells, seed, cell_of_row, &cell_count, error) &&
              (build_clusters(arena, table, cell_of_row, cell_count, root) || error_memory(error));
    arena_free(&scratch);
    return ok;
}
