#include "learn/build.h"

#include <stdatomic.h>

#include "base/group.h"
#include "base/hash.h"
#include "base/parallel.h"
#include "learn/binning.h"
#include "learn/bins.h"
#include "learn/cells.h"
#include "learn/layout.h"
#include "learn/leaves.h"
#include "learn/rdc_learner.h"

/* A key of one column has its filters answered by its bins, except under an OR with other columns. */
enum { KEY_COLUMN_VALUES = 4 };
/* These keep more values than other columns, as they are mostly tested for single ones. */
enum { TEXT_FACTOR = 8, COMPOSITE_KEY_FACTOR = 8 };

typedef struct {
    const Blueprint *blueprint;
    Model *model;
    Arena scratch;
    uint32_t *order; /* of the tables, largest first, so that no thread is left with a large one at the end */
    Layout *layouts;
    uint32_t **bin_of_id;
    atomic_size_t done;
} Building;

static bool learn_table(Arena *arena, Arena *scratch, Building *building, int index, Error *error)
{
    const Blueprint *blueprint = building->blueprint;
    const TrainSettings *settings = blueprint->settings;
    Cluster *root = NEW(scratch, Cluster, 1);
    if (!root)
        return error_memory(error);
    uint64_t seed = hash_combine(settings->shape.seed, (uint64_t)index);
    bool ok = settings->learner == LEARNER_RDC
                  ? rdc_learn(&building->scratch, blueprint->store, index, settings, root, error)
                  : cells_learn(scratch, blueprint->importance, index, blueprint->resolution.cells, seed, root, error);
    return ok && layout_network(arena, scratch, &blueprint->catalog->tables[index], root,
                                settings->synopsis == SYNOPSIS_BINNED, &building->model->tables[index].network,
                                &building->layouts[index], error);
}

static bool learn_domain(Arena *arena, Arena *scratch, Building *building, int index, Error *error)
{
    const Blueprint *blueprint = building->blueprint;
    const Resolution *resolution = &blueprint->resolution;
    const Domain *domain = &blueprint->importance->domains[index];
    bool is_pair = index >= blueprint->store->catalog.domain_count;
    BinLimits limits = {is_pair ? resolution->pair_bins : resolution->bins,
                        domain->width > 1 ? resolution->column_values * (is_pair ? 1 : COMPOSITE_KEY_FACTOR)
                                          : resolution->key_values,
                        hash_combine(blueprint->settings->shape.seed, ~(uint64_t)index)};
    building->bin_of_id[index] = RESERVE(scratch, uint32_t, (size_t)domain->size + 1);
    return (building->bin_of_id[index] || error_memory(error)) &&
           bins_learn(arena, blueprint->importance, index, limits, &building->model->domains[index],
                      building->bin_of_id[index], error);
}

/* The domains come first, then the tables. */
static bool learn_part(void *context, size_t part, Error *error)
{
    Building *building = context;
    size_t domains = (size_t)model_domain_count(building->model);
    Arena arena = {0};
    Arena scratch = {0};
    bool ok = part < domains ? learn_domain(&arena, &scratch, building, (int)part, error)
                             : learn_table(&arena, &scratch, building, (int)building->order[part - domains], error);
    arena_adopt(&building->model->arena, &arena);
    arena_adopt(&building->scratch, &scratch);
    progress_advance(building->blueprint->progress, "learning structure", ++building->done,
                     domains + (size_t)building->model->catalog.table_count);
    return ok;
}

static bool fill_column(Arena *arena, const Building *building, int table_index, int index, Error *error)
{
    const Blueprint *blueprint = building->blueprint;
    const Table *table = &blueprint->catalog->tables[table_index];
    const ColumnData *data = &blueprint->store->columns[table_index][index];
    ClusterList leaves = building->layouts[table_index].column_leaves[index];
    ColumnLeaves *column = &building->model->tables[table_index].network.columns[index];
    if (!leaves.count || blueprint->settings->selectivity == SELECTIVITY_COUNT_MIN)
        return leaves_fill_count_min(arena, data, leaves, column, error);
    if (blueprint->settings->selectivity == SELECTIVITY_EXACT)
        return leaves_fill_histogram(arena, data, NULL, leaves, &column->dictionary, &column->histogram, error);
    uint32_t values = key_of_single_column(table, index) != NONE
                          ? KEY_COLUMN_VALUES
                          : blueprint->resolution.column_values * (data->dictionary.texts ? TEXT_FACTOR : 1);
    return leaves_fill_abridged(arena, data, blueprint->importance->rows[table_index], table->row_count, values, leaves,
                                &column->dictionary, &column->histogram, error);
}

static bool fill_keys(Arena *arena, const Building *building, int index, Error *error)
{
    const Blueprint *blueprint = building->blueprint;
    TableModel *table = &building->model->tables[index];
    ClusterList leaves = building->layouts[index].key_leaves;
    if (blueprint->settings->synopsis == SYNOPSIS_HASHED)
        return leaves_fill_keys(arena, &blueprint->catalog->tables[index], blueprint->store->columns[index], leaves,
                                &table->key_leaves, error);
    Binning binning = {blueprint->importance, building->model->domains, building->bin_of_id,
                       blueprint->resolution.tuple_values};
    return binning_fill_leaves(arena, &binning, index, leaves, &table->bin_leaves, error);
}

typedef struct {
    Building *building;
    int index;
} TableTask;

/* Part 0 is the key leaves, and the rest are the columns. */
static bool fill_part(void *context, size_t part, Error *error)
{
    const TableTask *task = context;
    Arena arena = {0};
    bool ok = part ? fill_column(&arena, task->building, task->index, (int)part - 1, error)
                   : fill_keys(&arena, task->building, task->index, error);
    arena_adopt(&task->building->model->arena, &arena);
    return ok;
}

static bool fill_table(void *context, size_t position, Error *error)
{
    Building *building = context;
    const Catalog *catalog = building->blueprint->catalog;
    TableTask task = {building, (int)building->order[position]};
    bool ok = parallel_for(1 + (size_t)catalog->tables[task.index].column_count, fill_part, &task, error);
    progress_advance(building->blueprint->progress, "filling leaves", ++building->done, (uint64_t)catalog->table_count);
    return ok;
}

static bool allocate(Building *building)
{
    Model *model = building->model;
    const Catalog *catalog = &model->catalog;
    size_t count = (size_t)catalog->table_count;
    uint64_t *keys = NEW(&building->scratch, uint64_t, count);
    building->order = NEW(&building->scratch, uint32_t, count);
    building->layouts = NEW(&building->scratch, Layout, count);
    building->bin_of_id = NEW(&building->scratch, uint32_t *, catalog->domain_count);
    model->tables = NEW(&model->arena, TableModel, count);
    model->domains = NEW(&model->arena, BinnedDomain, model_domain_count(model));
    if (!keys || !building->order || !building->layouts || !building->bin_of_id || !model->tables || !model->domains)
        return false;
    for (size_t table = 0; table < count; table++) {
        keys[table] = ~((uint64_t)catalog->tables[table].row_count * (uint64_t)catalog->tables[table].column_count);
        building->order[table] = (uint32_t)table;
    }
    return sort_keys(keys, building->order, count);
}

bool build_model(const Blueprint *blueprint, Model *model, double *structure_seconds, Error *error)
{
    const TrainSettings *settings = blueprint->settings;
    *model = (Model){.catalog = *blueprint->catalog,
                     .learner = settings->learner,
                     .synopsis = settings->synopsis,
                     .shape = settings->shape};
    Building building = {.blueprint = blueprint, .model = model};
    size_t tables = (size_t)model->catalog.table_count;
    double start = clock_seconds();
    bool ok = (allocate(&building) || error_memory(error)) &&
              parallel_for(tables + (size_t)model_domain_count(model), learn_part, &building, error);
    *structure_seconds += clock_seconds() - start;
    building.done = 0;
    ok = ok && parallel_for(tables, fill_table, &building, error);
    arena_free(&building.scratch);
    return ok;
}
