#include "learn/bins.h"

#include <math.h>

#include "base/group.h"
#include "learn/leaves.h"
#include "learn/ranks.h"
#include "learn/splitter.h"

/* The lengths of the axes. That of a degree is its natural logarithm, so a length of 1 counts like a factor of e. */
#define TWO_STEP_SCALE 0.1
#define RANK_LENGTH 2.0
#define PART_LENGTH 3.0
#define OWN_COLUMN_LENGTH 1.5
#define REFERRING_COLUMN_LENGTH 1.0
/* Added to a degree before its logarithm is taken; below 1, it sets keys without rows further apart from the rest. */
#define DEGREE_OFFSET 0.3F

/* Point p is the key with id p + 1. */
typedef struct {
    Points points;
    uint16_t *coordinates[MOST_AXES]; /* [axis][point] */
} KeySpace;

static void locate_key(const void *context, uint32_t point, uint16_t *coordinates)
{
    const KeySpace *space = context;
    for (int axis = 0; axis < space->points.axis_count; axis++)
        coordinates[axis] = space->coordinates[axis][point];
}

/* NULL when out of memory. */
static uint16_t *add_axis(Arena *scratch, KeySpace *space, double length)
{
    space->points.lengths[space->points.axis_count] = (float)length;
    return space->coordinates[space->points.axis_count++] = RESERVE(scratch, uint16_t, space->points.count);
}

static bool add_signal(Arena *scratch, const Signal *signal, KeySpace *space)
{
    const float *values = signal->values + 1;
    float offset = signal->is_degree ? DEGREE_OFFSET : 1;
    float most = 0;
    for (uint32_t point = 0; point < space->points.count; point++)
        most = MAX(most, values[point]);
    float length = logf(1 + most / offset);
    if (length == 0)
        return true;
    uint16_t *coordinates = add_axis(scratch, space, (signal->is_degree ? 1 : TWO_STEP_SCALE) * length);
    for (uint32_t point = 0; coordinates && point < space->points.count; point++)
        coordinates[point] = values[point] > 0 ? coordinate_of(logf(1 + values[point] / offset) / length) : 0;
    return coordinates;
}

/* Keys are often numbered by time, and the parts of a composite key are often filtered. */
static bool add_parts(Arena *scratch, const Domain *domain, KeySpace *space)
{
    for (const ColumnData *part = domain->parts; part < domain->parts + domain->width; part++) {
        uint16_t *coordinates = add_axis(scratch, space, domain->width == 1 ? RANK_LENGTH : PART_LENGTH);
        if (!coordinates)
            return false;
        for (uint32_t point = 0; point < space->points.count; point++)
            coordinates[point] = coordinate_of((double)part->codes[point + 1] / part->dictionary.count);
    }
    return true;
}

/* Filters on a column pick keys by what their rows have in it, so a key is placed at its rows' mean rank. */
static bool add_mean_rank(Arena *scratch, const Importance *importance, const DomainMember *member,
                          const float *degrees, int column, double length, KeySpace *space)
{
    uint32_t row_count = importance->catalog->tables[member->table].row_count;
    const ColumnData *data = &importance->store->columns[member->table][column];
    Arena temporary = {0};
    const float *masses = importance_masses(&temporary, data, importance->rows[member->table], row_count);
    const uint16_t *ranks = masses ? ranks_coordinates(&temporary, masses, data->dictionary.count) : NULL;
    float *sums = NEW(&temporary, float, (size_t)space->points.count + 1);
    uint16_t *coordinates = ranks && sums ? add_axis(scratch, space, length) : NULL;
    for (uint32_t row = 0; coordinates && row < row_count; row++)
        sums[member->ids[row]] += (float)ranks[data->codes[row]];
    for (uint32_t id = 1; coordinates && id <= space->points.count; id++)
        coordinates[id - 1] = coordinate_of(degrees[id] > 0 ? sums[id] / degrees[id] / COORDINATE_RANGE : 0.5);
    arena_free(&temporary);
    return coordinates;
}

static bool add_columns(Arena *scratch, const Importance *importance, const DomainMember *member, const Signal *degrees,
                        KeySpace *space)
{
    const Table *table = &importance->catalog->tables[member->table];
    bool owns_keys = degrees->is_flat && 2 * (uint64_t)table->row_count > space->points.count;
    double length = owns_keys ? OWN_COLUMN_LENGTH : REFERRING_COLUMN_LENGTH;
    for (int column = 0; column < table->column_count && space->points.axis_count < MOST_AXES; column++) {
        bool is_unique = table->columns[column].distinct_count == table->row_count;
        if (table_key_of_column(table, column) == NONE && (owns_keys || !is_unique) &&
            !add_mean_rank(scratch, importance, member, degrees->values, column, length, space))
            return false;
    }
    return true;
}

static bool describe_keys(Arena *scratch, const Importance *importance, int index, KeySpace *space)
{
    const Domain *domain = &importance->domains[index];
    const KeyImportance *keys = &importance->keys[index];
    *space = (KeySpace){
        .points = {.count = domain->size, .weights = keys->weights + 1, .locate = locate_key, .context = space}};
    bool ok = add_parts(scratch, domain, space);
    for (int i = 0; ok && i < keys->signal_count && space->points.axis_count < MOST_AXES; i++)
        ok = add_signal(scratch, &keys->signals[i], space);
    for (int m = 0; ok && m < domain->member_count && index < importance->store->catalog.domain_count; m++)
        ok = add_columns(scratch, importance, &domain->members[m], &keys->signals[m], space);
    return ok;
}

static bool fill_domain(Arena *arena, Arena *scratch, const Domain *domain, const float *weights, uint32_t values,
                        const uint32_t *bin_of_id, BinnedDomain *binned, Error *error)
{
    Buckets ids;
    Cluster *clusters = NEW(scratch, Cluster, binned->bin_count);
    ClusterList bins = {binned->bin_count, NEW(scratch, const Cluster *, binned->bin_count)};
    binned->sizes = RESERVE(arena, uint32_t, bins.count);
    binned->width = domain->width;
    if (!clusters || !bins.items || !binned->sizes ||
        !group_by_bucket(scratch, bin_of_id, domain->size + 1, bins.count, &ids))
        return error_memory(error);
    for (uint32_t bin = 0; bin < bins.count; bin++) {
        binned->sizes[bin] = ids.starts[bin + 1] - ids.starts[bin];
        clusters[bin] = (Cluster){.row_count = binned->sizes[bin], .rows = ids.items + ids.starts[bin]};
        bins.items[bin] = &clusters[bin];
    }
    bool ok = true;
    for (int part = 0; ok && part < domain->width; part++)
        ok = leaves_fill_abridged(arena, &domain->parts[part], weights, domain->size + 1, values, bins,
                                  &binned->dictionaries[part], &binned->histograms[part], error);
    return ok;
}

bool bins_learn(Arena *arena, const Importance *importance, int index, BinLimits limits, BinnedDomain *binned,
                uint32_t *bin_of_id, Error *error)
{
    const Domain *domain = &importance->domains[index];
    Arena scratch = {0};
    KeySpace space;
    uint32_t count = 0;
    bool ok = (describe_keys(&scratch, importance, index, &space) || error_memory(error)) &&
              splitter_split(&space.points, limits.most_bins - 1, limits.seed, bin_of_id + 1, &count, error);
    arena_free(&scratch);
    bin_of_id[0] = 0;
    for (uint32_t id = 1; ok && id <= domain->size; id++)
        bin_of_id[id]++;
    binned->bin_count = count + 1;
    ok = ok &&
         fill_domain(arena, &scratch, domain, importance->keys[index].weights, limits.values, bin_of_id, binned, error);
    arena_free(&scratch);
    return ok;
}
