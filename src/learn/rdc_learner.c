#include "learn/rdc_learner.h"

#include "base/parallel.h"
#include "learn/clustering.h"
#include "learn/rdc.h"

enum { TEST_SAMPLE = 5000, CLUSTER_SAMPLE = 10000, DEEPEST = 200 };

typedef struct {
    Arena *arena;
    const Table *table;
    const ColumnData *data;
    const TrainSettings *settings;
    Arena feature_arena;
    ColumnFeatures *features;
    Random random;
} Learning;

typedef struct {
    int count;
    int *columns;
} Scope;

/* A cluster that is still to be learned. */
typedef struct {
    const Learning *learning;
    Cluster *cluster;
    Scope scope;
    int depth;
    Random random;
} Task;

static bool is_key(const Learning *learning, int column)
{
    return table_key_of_column(learning->table, column) != NONE;
}

static int count_keys(const Learning *learning, Scope scope)
{
    int count = 0;
    for (int i = 0; i < scope.count; i++)
        count += is_key(learning, scope.columns[i]);
    return count;
}

static bool is_one_leaf(const Learning *learning, Scope scope)
{
    return scope.count == 1 || count_keys(learning, scope) == scope.count;
}

static void add_leaves(const Task *task, Scope scope)
{
    Cluster *cluster = task->cluster;
    for (int i = 0; i < scope.count; i++)
        if (is_key(task->learning, scope.columns[i]))
            cluster->has_key_leaf = true;
        else
            cluster->columns[cluster->column_count++] = scope.columns[i];
}

static bool draw_sample(Arena *scratch, Task *task, Scope scope, uint32_t size, FeatureSample *sample)
{
    *sample =
        (FeatureSample){.column_count = scope.count, .columns = NEW(scratch, const ColumnFeatures *, scope.count)};
    for (int i = 0; sample->columns && i < scope.count; i++)
        sample->columns[i] = &task->learning->features[scope.columns[i]];
    return sample->columns &&
           features_sample(scratch, task->cluster->rows, task->cluster->row_count, size, &task->random, sample);
}

static void merge_groups(int *group_of, int count, int a, int b)
{
    for (int i = 0; i < count; i++)
        if (group_of[i] == MAX(a, b))
            group_of[i] = MIN(a, b);
}

/* Labels the connected components of the dependence graph, each with its first member. */
static bool find_groups(Arena *scratch, Task *task, int *group_of, Error *error)
{
    Scope scope = task->scope;
    FeatureSample sample;
    Whitened *whitened = NEW(scratch, Whitened, scope.count);
    if (!whitened || !draw_sample(scratch, task, scope, TEST_SAMPLE, &sample))
        return error_memory(error);
    for (int a = 0; a < scope.count; a++) {
        group_of[a] = a;
        if (!rdc_whiten(&sample, a, &whitened[a], error))
            return false;
        for (int b = 0; b < a; b++) {
            bool both_keys = is_key(task->learning, scope.columns[a]) && is_key(task->learning, scope.columns[b]);
            double coefficient = 0;
            if (group_of[a] != group_of[b] && !both_keys &&
                !rdc_measure(&whitened[a], &whitened[b], &coefficient, error))
                return false;
            if (both_keys || coefficient > task->learning->settings->independence_threshold)
                merge_groups(group_of, a + 1, group_of[a], group_of[b]);
        }
    }
    return true;
}

/* Adds a sum node over `scope` and two tasks for its children, or leaves if the rows do not part. */
static bool add_split(Arena *arena, Arena *scratch, Task *task, Scope scope, Task *children)
{
    Cluster *cluster = task->cluster;
    /* Reordering rows in place does no harm to this node's leaves, but would to an earlier split's children. */
    uint32_t *rows = cluster->split_count ? COPY(arena, uint32_t, cluster->rows, cluster->row_count) : cluster->rows;
    Cluster *pair = NEW(arena, Cluster, 2);
    FeatureSample sample;
    Separator separator;
    uint32_t first_count;
    if (!rows || !pair || !draw_sample(scratch, task, scope, CLUSTER_SAMPLE, &sample) ||
        !clustering_fit(scratch, &sample, task->learning->settings->clustering, &task->random, &separator) ||
        !clustering_partition(&separator, rows, cluster->row_count, &first_count))
        return false;
    if (!first_count || first_count == cluster->row_count) {
        add_leaves(task, scope);
        return true;
    }
    pair[0] = (Cluster){.row_count = first_count, .rows = rows};
    pair[1] = (Cluster){.row_count = cluster->row_count - first_count, .rows = rows + first_count};
    for (int side = 0; side < 2; side++)
        children[2 * cluster->split_count + side] =
            (Task){task->learning, &pair[side], scope, task->depth + 1, random_stream(random_next(&task->random), 0)};
    cluster->splits[cluster->split_count++] = (Split){2, pair, count_keys(task->learning, scope) > 0};
    return true;
}

static bool decompose(Arena *arena, Arena *scratch, Task *task, Task *children, Error *error)
{
    Scope scope = task->scope;
    int *group_of = NEW(scratch, int, scope.count);
    int *grouped = NEW(arena, int, scope.count);
    if (!group_of || !grouped)
        return error_memory(error);
    if (task->learning->settings->independence_threshold >= 0 && !find_groups(scratch, task, group_of, error))
        return false;
    for (int first = 0; first < scope.count; first++) {
        Scope group = {0, grouped};
        for (int i = first; i < scope.count; i++)
            if (group_of[i] == first)
                group.columns[group.count++] = scope.columns[i];
        grouped += group.count;
        if (is_one_leaf(task->learning, group))
            add_leaves(task, group);
        else if (!add_split(arena, scratch, task, group, children))
            return error_memory(error);
    }
    return true;
}

static bool learn_cluster(ParallelTree *tree, void *context, Error *error)
{
    Task *task = context;
    const Learning *learning = task->learning;
    Cluster *cluster = task->cluster;
    Arena arena = {0};
    Arena scratch = {0};
    Task *children = NEW(&arena, Task, task->scope.count);
    cluster->columns = NEW(&arena, int, task->scope.count);
    cluster->splits = NEW(&arena, Split, task->scope.count / 2);
    bool ok = (children && cluster->columns && cluster->splits) || error_memory(error);
    bool small = cluster->row_count <= MAX(learning->settings->cluster_threshold * learning->table->row_count, 1);
    if (ok && (small || task->depth == DEEPEST || is_one_leaf(learning, task->scope)))
        add_leaves(task, task->scope);
    else
        ok = ok && decompose(&arena, &scratch, task, children, error);
    arena_free(&scratch);
    arena_adopt(learning->arena, &arena);
    for (int child = 0; ok && child < 2 * cluster->split_count; child++)
        parallel_spawn(tree, learn_cluster, &children[child]);
    return ok;
}

static bool build_features(void *context, size_t column, Error *error)
{
    Learning *learning = context;
    Arena arena = {0};
    bool ok = features_build(&arena, &learning->data[column], learning->table->row_count,
                             random_stream(learning->random.state, column), &learning->features[column]);
    arena_adopt(&learning->feature_arena, &arena);
    return ok || error_memory(error);
}

bool rdc_learn(Arena *arena, const Store *store, int table, const TrainSettings *settings, Cluster *root, Error *error)
{
    Learning learning = {.arena = arena,
                         .table = &store->catalog.tables[table],
                         .data = store->columns[table],
                         .settings = settings,
                         .random = random_stream(settings->shape.seed, (uint64_t)table)};
    Arena own = {0};
    int count = learning.table->column_count;
    Task task = {&learning, root, {count, NEW(&own, int, count)}, 0, learning.random};
    *root = (Cluster){.row_count = learning.table->row_count,
                      .rows = RESERVE(&own, uint32_t, learning.table->row_count),
                      .has_key_leaf = !learning.table->key_count};
    learning.features = NEW(&learning.feature_arena, ColumnFeatures, count);
    arena_adopt(arena, &own);
    bool ok = (task.scope.columns && root->rows && learning.features) || error_memory(error);
    for (uint32_t row = 0; ok && row < root->row_count; row++)
        root->rows[row] = row;
    for (int column = 0; ok && column < count; column++)
        task.scope.columns[column] = column;
    ok = ok && parallel_for((size_t)count, build_features, &learning, error) &&
         parallel_tree(learn_cluster, &task, error);
    arena_free(&learning.feature_arena);
    return ok;
}
