#include "learn/train.h"

#include <stdatomic.h>

#include "base/group.h"
#include "base/parallel.h"
#include "learn/layout.h"
#include "learn/leaves.h"
#include "learn/rdc_learner.h"

typedef struct {
    const Store *store;
    const TrainSettings *settings;
    Progress *progress;
    Model model;
    Arena scratch;
    uint32_t *order; /* of the tables, largest first, so that no thread is left with a large one at the end */
    Layout *layouts;
    atomic_size_t done;
    Bytes *sections;
    SectionName *names;
} Training;

static void report_table_done(Training *training, const char *activity)
{
    size_t count = (size_t)training->model.catalog.table_count;
    progress_advance(training->progress, activity, training->done++ % count + 1, count);
}

static bool learn_table(void *context, size_t position, Error *error)
{
    Training *training = context;
    int index = (int)training->order[position];
    Arena arena = {0};
    Arena scratch = {0};
    Cluster *root = NEW(&scratch, Cluster, 1);
    bool ok = (root || error_memory(error)) &&
              rdc_learn(&training->scratch, training->store, index, training->settings, root, error) &&
              layout_network(&arena, &scratch, &training->model.catalog.tables[index], root, false,
                             &training->model.tables[index].network, &training->layouts[index], error);
    arena_adopt(&training->model.arena, &arena);
    arena_adopt(&training->scratch, &scratch);
    report_table_done(training, "learning structure");
    return ok;
}

typedef struct {
    Training *training;
    int index;
} TableTask;

static bool fill_column(Arena *arena, const Training *training, int table, int index, Error *error)
{
    const ColumnData *data = &training->store->columns[table][index];
    ClusterList leaves = training->layouts[table].column_leaves[index];
    ColumnLeaves *column = &training->model.tables[table].network.columns[index];
    if (training->settings->selectivity == SELECTIVITY_COUNT_MIN)
        return leaves_fill_count_min(arena, data, leaves, column, error);
    return leaves_fill_histogram(arena, data, NULL, leaves, &column->dictionary, &column->histogram, error);
}

/* Part 0 is the key leaves, and the rest are the columns. */
static bool fill_part(void *context, size_t part, Error *error)
{
    const TableTask *task = context;
    Training *training = task->training;
    Model *model = &training->model;
    Arena arena = {0};
    bool ok = part ? fill_column(&arena, training, task->index, (int)part - 1, error)
                   : leaves_fill_keys(&arena, &model->catalog.tables[task->index],
                                      training->store->columns[task->index], training->layouts[task->index].key_leaves,
                                      &model->tables[task->index].key_leaves, error);
    arena_adopt(&model->arena, &arena);
    return ok;
}

static bool fill_table(void *context, size_t position, Error *error)
{
    Training *training = context;
    TableTask task = {training, (int)training->order[position]};
    bool ok =
        parallel_for(1 + (size_t)training->model.catalog.tables[task.index].column_count, fill_part, &task, error);
    report_table_done(training, "filling leaves");
    return ok;
}

static bool encode_section(void *context, size_t index, Error *error)
{
    Training *training = context;
    training->names[index] = model_encode_section(&training->model, index, &training->sections[index]);
    return !training->sections[index].failed || error_memory(error);
}

static bool write_model(Training *training, ContainerWriter *writer, Error *error)
{
    size_t count = model_section_count(&training->model);
    training->sections = NEW(&training->scratch, Bytes, count);
    training->names = NEW(&training->scratch, SectionName, count);
    if (!training->sections || !training->names)
        return error_memory(error);
    bool ok = parallel_for(count, encode_section, training, error);
    for (size_t index = 0; index < count; index++) {
        ok = ok && container_add(writer, training->names[index], &training->sections[index], error);
        bytes_free(&training->sections[index]);
    }
    return ok;
}

static bool prepare(Training *training)
{
    const Catalog *catalog = &training->store->catalog;
    size_t count = (size_t)catalog->table_count;
    uint64_t *keys = NEW(&training->scratch, uint64_t, count);
    training->order = NEW(&training->scratch, uint32_t, count);
    training->layouts = NEW(&training->scratch, Layout, count);
    training->model.tables = NEW(&training->model.arena, TableModel, count);
    if (!keys || !training->order || !training->layouts || !training->model.tables)
        return false;
    for (size_t table = 0; table < count; table++) {
        keys[table] = ~((uint64_t)catalog->tables[table].row_count * (uint64_t)catalog->tables[table].column_count);
        training->order[table] = (uint32_t)table;
    }
    return sort_keys(keys, training->order, count) &&
           catalog_copy(&training->model.arena, catalog, &training->model.catalog);
}

static void count_nodes(const Model *model, TrainSummary *summary)
{
    for (int table = 0; table < model->catalog.table_count; table++) {
        summary->sum_nodes += model->tables[table].network.sum_count;
        summary->product_nodes += model->tables[table].network.product_count;
        summary->key_leaves += model->tables[table].network.key_leaves.count;
    }
}

bool train_model(const Store *store, const TrainSettings *settings, ContainerWriter *writer, TrainSummary *summary,
                 Progress *progress, Error *error)
{
    Training training = {
        .store = store,
        .settings = settings,
        .progress = progress,
        .model = {.learner = settings->learner, .synopsis = settings->synopsis, .shape = settings->shape}};
    size_t count = (size_t)store->catalog.table_count;

    double start = clock_seconds();
    bool ok = (prepare(&training) || error_memory(error)) && parallel_for(count, learn_table, &training, error);
    *summary = (TrainSummary){.structure_seconds = clock_seconds() - start};
    ok = ok && parallel_for(count, fill_table, &training, error);
    summary->leaf_seconds = clock_seconds() - start - summary->structure_seconds;
    if (ok)
        count_nodes(&training.model, summary);
    ok = ok && write_model(&training, writer, error);
    arena_free(&training.scratch);
    model_free(&training.model);
    return ok;
}
