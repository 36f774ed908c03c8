#include "estimate/elimination.h"

#include "base/group.h"
#include "estimate/saturating.h"
#include "query/scan.h"

/* Tuples of values, one for each of some classes, with the number of joined rows behind each. */
typedef struct {
    Arena arena;
    uint64_t classes;
    uint32_t count;
    uint32_t *values[MAX_CLASSES];
    uint64_t *weights;
} Factor;

typedef struct {
    const Store *store;
    const JoinGraph *graph;
    Arena arena;
    uint32_t **translations; /* per class member, from its codes to the class's values */
    Factor *factors;
    uint64_t live;
} Elimination;

static const ColumnData *member_column(const Elimination *elimination, const ClassMember *member)
{
    return &elimination->store->columns[elimination->graph->vertices[member->vertex].table][member->column];
}

static bool translate_class(Elimination *elimination, int class_index)
{
    const JoinGraph *graph = elimination->graph;
    const Dictionary **dictionaries = NEW(&elimination->arena, const Dictionary *, graph->member_count);
    uint32_t **translations = NEW(&elimination->arena, uint32_t *, graph->member_count);
    size_t count = 0;
    Dictionary united;
    for (int m = 0; dictionaries && m < graph->member_count; m++)
        if (graph->members[m].class_index == class_index)
            dictionaries[count++] = &member_column(elimination, &graph->members[m])->dictionary;
    if (!dictionaries || !translations ||
        !column_unite_dictionaries(&elimination->arena, dictionaries, count, &united, translations))
        return false;
    for (int m = 0; m < graph->member_count; m++)
        if (graph->members[m].class_index == class_index)
            elimination->translations[m] = *translations++;
    return true;
}

static bool allocate_factor(Factor *factor, uint64_t classes, uint32_t count)
{
    *factor = (Factor){.classes = classes, .count = count};
    factor->weights = NEW(&factor->arena, uint64_t, count);
    FOR_EACH_BIT (class_index, classes)
        if (!(factor->values[class_index] = RESERVE(&factor->arena, uint32_t, count)))
            return false;
    return factor->weights;
}

/* One tuple per row, of weight 1 if the row passes its filter, has no NULL key and agrees with itself. */
static bool load_factor(const Elimination *elimination, int index, Factor *factor)
{
    const JoinGraph *graph = elimination->graph;
    const Vertex *vertex = &graph->vertices[index];
    const Table *table = vertex_table(graph, index);
    uint8_t *mask = allocate_factor(factor, vertex->classes, table->row_count)
                        ? scan_filter(&factor->arena, table, elimination->store->columns[vertex->table], vertex->filter)
                        : NULL;
    for (int m = 0; mask && m < graph->member_count; m++) {
        const ClassMember *member = &graph->members[m];
        const uint32_t *codes = member_column(elimination, member)->codes;
        uint32_t *values = factor->values[member->class_index];
        bool is_twin = member_is_twin(graph, member);
        for (uint32_t row = 0; member->vertex == index && row < factor->count; row++) {
            uint32_t value = elimination->translations[m][codes[row]];
            mask[row] &= value && (!is_twin || value == values[row]);
            values[row] = value;
        }
    }
    for (uint32_t row = 0; mask && row < factor->count; row++)
        factor->weights[row] = mask[row];
    return mask;
}

static void drop_weightless(Factor *factor)
{
    uint32_t kept = 0;
    for (uint32_t tuple = 0; tuple < factor->count; tuple++) {
        FOR_EACH_BIT (class_index, factor->classes)
            factor->values[class_index][kept] = factor->values[class_index][tuple];
        factor->weights[kept] = factor->weights[tuple];
        kept += factor->weights[tuple] > 0;
    }
    factor->count = kept;
}

static uint64_t classes_outside(const Elimination *elimination, uint64_t factors)
{
    uint64_t classes = 0;
    FOR_EACH_BIT (other, elimination->live & ~factors)
        classes |= elimination->factors[other].classes;
    return classes;
}

/* Sums out the classes that no other factor has. */
static bool project(const Elimination *elimination, int index)
{
    Factor *factor = &elimination->factors[index];
    uint64_t classes = factor->classes & classes_outside(elimination, BIT(index));
    const uint32_t *columns[MAX_CLASSES];
    int width = 0;
    drop_weightless(factor);
    FOR_EACH_BIT (class_index, classes)
        columns[width++] = factor->values[class_index];
    Groups groups;
    Factor summed = {0};
    bool ok = group_tuples(&factor->arena, columns, width, factor->count, &groups) &&
              allocate_factor(&summed, classes, groups.count);
    for (uint32_t tuple = 0; ok && tuple < factor->count; tuple++) {
        uint32_t group = groups.group_of[tuple];
        summed.weights[group] = saturating_add(summed.weights[group], factor->weights[tuple]);
        FOR_EACH_BIT (class_index, classes)
            summed.values[class_index][group] = factor->values[class_index][tuple];
    }
    arena_free(&factor->arena);
    *factor = summed;
    return ok;
}

/* For each tuple of one factor, the tuples of another that agree with it. */
typedef struct {
    const uint32_t *group_of;
    Buckets partners;
    uint64_t size;
} Matching;

static bool match(Arena *scratch, const Factor *a, const Factor *b, Matching *matching)
{
    const uint32_t *columns[MAX_CLASSES];
    int width = 0;
    size_t total = (size_t)a->count + b->count;
    FOR_EACH_BIT (class_index, a->classes & b->classes) {
        uint32_t *both = total <= UINT32_MAX ? RESERVE(scratch, uint32_t, total) : NULL;
        if (!both)
            return false;
        memcpy(both, a->values[class_index], a->count * sizeof *both);
        memcpy(both + a->count, b->values[class_index], b->count * sizeof *both);
        columns[width++] = both;
    }
    Groups groups;
    if (!group_tuples(scratch, columns, width, (uint32_t)total, &groups) ||
        !group_by_bucket(scratch, groups.group_of + a->count, b->count, groups.count, &matching->partners))
        return false;
    matching->group_of = groups.group_of;
    matching->size = 0;
    for (uint32_t tuple = 0; tuple < a->count; tuple++)
        matching->size +=
            matching->partners.starts[groups.group_of[tuple] + 1] - matching->partners.starts[groups.group_of[tuple]];
    return true;
}

static bool multiply(const Factor *a, const Factor *b, const Matching *matching, Factor *joined)
{
    if (!allocate_factor(joined, a->classes | b->classes, (uint32_t)matching->size))
        return false;
    uint32_t at = 0;
    for (uint32_t left = 0; left < a->count; left++) {
        const uint32_t *starts = &matching->partners.starts[matching->group_of[left]];
        for (uint32_t i = starts[0]; i < starts[1]; i++, at++) {
            uint32_t right = matching->partners.items[i];
            joined->weights[at] = saturating_multiply(a->weights[left], b->weights[right]);
            FOR_EACH_BIT (class_index, joined->classes)
                joined->values[class_index][at] =
                    a->classes & BIT(class_index) ? a->values[class_index][left] : b->values[class_index][right];
        }
    }
    return true;
}

/* Prefers a pair of which one adds no class, since that join cannot grow; failing that, the smallest join. */
static bool choose_pair(const Elimination *elimination, int pair[2])
{
    const Factor *factors = elimination->factors;
    uint64_t smallest = UINT64_MAX;
    for (int measuring = 0; measuring < 2; measuring++)
        FOR_EACH_BIT (a, elimination->live)
            FOR_EACH_BIT (b, elimination->live & ~BIT(a)) {
                Arena scratch = {0};
                Matching matching = {.size = factors[b].classes & ~factors[a].classes ? UINT64_MAX : 0};
                bool ok = !measuring || a > b || !(factors[a].classes & factors[b].classes) ||
                          match(&scratch, &factors[a], &factors[b], &matching);
                arena_free(&scratch);
                if (ok && matching.size < smallest) {
                    smallest = matching.size;
                    pair[0] = (int)a;
                    pair[1] = (int)b;
                }
                if (!ok || !smallest)
                    return ok;
            }
    return true;
}

static bool join_one_pair(Elimination *elimination, Error *error)
{
    int pair[2] = {0, 0};
    if (!choose_pair(elimination, pair))
        return error_memory(error);
    Factor *a = &elimination->factors[pair[0]];
    Factor *b = &elimination->factors[pair[1]];
    Matching matching;
    Factor joined = {0};
    if (!match(&a->arena, a, b, &matching))
        return error_memory(error);
    if (matching.size > MAX(MAX_INTERMEDIATE_ROWS, a->count))
        return error_set(error, "counting this cycle needs %llu intermediate rows, more than the limit of %u",
                         (unsigned long long)matching.size, MAX_INTERMEDIATE_ROWS);
    bool ok = multiply(a, b, &matching, &joined);
    arena_free(&a->arena);
    arena_free(&b->arena);
    *a = joined;
    elimination->live &= ~BIT(pair[1]);
    return (ok && project(elimination, pair[0])) || error_memory(error);
}

static bool load_factors(Elimination *elimination)
{
    const JoinGraph *graph = elimination->graph;
    for (int class_index = 0; class_index < graph->class_count; class_index++)
        if (!translate_class(elimination, class_index))
            return false;
    for (int vertex = 0; vertex < graph->vertex_count; vertex++)
        elimination->factors[vertex].classes = graph->vertices[vertex].classes;
    for (int vertex = 0; vertex < graph->vertex_count; vertex++)
        if (!load_factor(elimination, vertex, &elimination->factors[vertex]) || !project(elimination, vertex))
            return false;
    return true;
}

bool elimination_count(const Store *store, const JoinGraph *graph, uint64_t *rows, Error *error)
{
    Elimination elimination = {.store = store, .graph = graph, .live = bits_below(graph->vertex_count)};
    elimination.translations = NEW(&elimination.arena, uint32_t *, graph->member_count);
    elimination.factors = NEW(&elimination.arena, Factor, graph->vertex_count);
    bool ok = (elimination.translations && elimination.factors && load_factors(&elimination)) || error_memory(error);
    while (ok && bit_count(elimination.live) > 1)
        ok = join_one_pair(&elimination, error);
    if (ok) {
        const Factor *last = &elimination.factors[bit_first(elimination.live)];
        *rows = last->count ? last->weights[0] : 0;
    }
    for (int vertex = 0; elimination.factors && vertex < graph->vertex_count; vertex++)
        arena_free(&elimination.factors[vertex].arena);
    arena_free(&elimination.arena);
    return ok;
}
