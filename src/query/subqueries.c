/* The connected subqueries of a join graph. */
#include <stdlib.h>

#include "query/join_graph.h"

typedef struct {
    Arena *arena;
    uint64_t neighbours[MAX_RELATIONS]; /* by relation */
    uint64_t *sets;
    size_t count;
} Enumeration;

/* Lists each connected superset of `set` that avoids `barred` exactly once: a neighbour is either taken, or barred
 * from all later choices. */
static bool grow(Enumeration *enumeration, uint64_t set, uint64_t reach, uint64_t barred, Error *error)
{
    if (enumeration->count == MAX_SUBQUERIES)
        return error_set(error, "the query has more than the limit of %d connected subqueries", MAX_SUBQUERIES);
    enumeration->sets = arena_extend(enumeration->arena, enumeration->sets, enumeration->count, sizeof set);
    if (!enumeration->sets)
        return error_memory(error);
    enumeration->sets[enumeration->count++] = set;
    FOR_EACH_BIT (next, reach & ~set & ~barred) {
        if (!grow(enumeration, set | BIT(next), reach | enumeration->neighbours[next], barred, error))
            return false;
        barred |= BIT(next);
    }
    return true;
}

static int compare_sets(const void *a, const void *b)
{
    uint64_t left = *(const uint64_t *)a;
    uint64_t right = *(const uint64_t *)b;
    int by_size = bit_count(left) - bit_count(right);
    return by_size ? by_size : (left > right) - (left < right);
}

bool join_graph_subqueries(Arena *arena, const JoinGraph *graph, uint64_t **sets, size_t *count, Error *error)
{
    Enumeration enumeration = {.arena = arena};
    for (int index = 0; index < graph->class_count; index++) {
        uint64_t relations = join_graph_relations(graph, graph->vertices_of_class[index]);
        FOR_EACH_BIT (relation, relations)
            enumeration.neighbours[relation] |= relations;
    }
    for (int first = 0; first < graph->vertex_count; first++)
        if (!grow(&enumeration, BIT(first), enumeration.neighbours[first], bits_below(first), error))
            return false;
    if (enumeration.sets)
        qsort(enumeration.sets, enumeration.count, sizeof(uint64_t), compare_sets);
    *sets = enumeration.sets;
    *count = enumeration.count;
    return true;
}

bool join_graph_extract(Arena *arena, const JoinGraph *graph, uint64_t relations, Query *subquery, Error *error)
{
    *subquery = (Query){
        .arena = arena, .catalog = graph->query->catalog, .relations = RESERVE(arena, Relation, bit_count(relations))};
    if (!subquery->relations)
        return error_memory(error);
    FOR_EACH_BIT (relation, relations)
        subquery->relations[subquery->relation_count++] = graph->query->relations[relation];
    ColumnReference first_of_class[MAX_CLASSES];
    uint64_t seen = 0;
    for (const ClassMember *member = graph->members; member < graph->members + graph->member_count; member++) {
        int relation = graph->vertices[member->vertex].relation;
        if (!(relations & BIT(relation)))
            continue;
        ColumnReference column = {bit_count(relations & bits_below(relation)), member->column};
        if (!(seen & BIT(member->class_index)))
            first_of_class[member->class_index] = column;
        else if (!query_add_equality(subquery, first_of_class[member->class_index], column, error))
            return false;
        seen |= BIT(member->class_index);
    }
    return true;
}
