#include "query/self_joins.h"

bool self_joins_find(const JoinGraph *graph, uint64_t vertices, int pair[2])
{
    FOR_EACH_BIT (a, vertices) {
        const Vertex *first = &graph->vertices[a];
        const Table *table = vertex_table(graph, (int)a);
        /* Vertices are in order of table. */
        for (int b = (int)a + 1; b < graph->vertex_count && graph->vertices[b].table == first->table; b++)
            FOR_EACH_BIT (class_index, vertices & BIT(b) ? first->classes & graph->vertices[b].classes : 0) {
                int column = first->column_of_class[class_index];
                if (column == graph->vertices[b].column_of_class[class_index] &&
                    table->columns[column].distinct_count + table->columns[column].null_count == table->row_count) {
                    pair[0] = (int)a;
                    pair[1] = b;
                    return true;
                }
            }
    }
    return false;
}

bool self_joins_merge(Arena *arena, const JoinGraph *graph, uint64_t vertices, const int pair[2], Query *merged,
                      Error *error)
{
    uint64_t relations = join_graph_relations(graph, vertices);
    if (!join_graph_extract(arena, graph, relations, merged, error))
        return false;
    int kept = bit_count(relations & bits_below(graph->vertices[pair[0]].relation));
    int dropped = bit_count(relations & bits_below(graph->vertices[pair[1]].relation));
    Filter *both = filter_junction(arena, FILTER_AND);
    for (int side = 0; side < 2; side++)
        for (const Filter *part = graph->vertices[pair[side]].filter->children; part; part = part->next)
            if (!both || !filter_append_copy(arena, both, part))
                return error_memory(error);
    if (!both)
        return error_memory(error);
    merged->relations[kept].filter = both;
    int last = --merged->relation_count;
    merged->relations[dropped] = merged->relations[last];
    /* An equality may now be of a column with itself, which the query takes as IS NOT NULL. */
    Query renumbered = *merged;
    renumbered.equality_count = 0;
    renumbered.equalities = NULL;
    for (int i = 0; i < merged->equality_count; i++) {
        ColumnReference ends[] = {merged->equalities[i].left, merged->equalities[i].right};
        for (int end = 0; end < 2; end++) {
            int relation = ends[end].relation == dropped ? kept : ends[end].relation;
            ends[end].relation = relation == last ? dropped : relation;
        }
        bool is_trivial = same_column(ends[0], ends[1]) && !query_column(merged, ends[0])->null_count;
        if (!is_trivial && !query_add_equality(&renumbered, ends[0], ends[1], error))
            return false;
    }
    *merged = renumbered;
    return true;
}
