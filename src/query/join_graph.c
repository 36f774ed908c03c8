#include "query/join_graph.h"

#include <stdlib.h>

#include "base/group.h"
#include "base/hash.h"

/* A joined column, as a node of a union-find forest. */
typedef struct {
    ColumnReference reference;
    int parent;
    int class_index;    /* at a root */
    uint64_t signature; /* at a root: of all the class's members */
} Node;

typedef struct {
    int count;
    Node *nodes;
} Forest;

static int find_root(const Forest *forest, int node)
{
    while (forest->nodes[node].parent != node)
        node = forest->nodes[node].parent;
    return node;
}

static int root_of_column(Forest *forest, ColumnReference reference)
{
    int node = 0;
    while (node < forest->count && !same_column(forest->nodes[node].reference, reference))
        node++;
    if (node == forest->count)
        forest->nodes[forest->count++] = (Node){reference, node, NONE, 0};
    return find_root(forest, node);
}

/* Orders vertices by table, filter and what they join with, so that a permuted FROM list gives the same graph. */
static void place_vertices(JoinGraph *graph, Forest *forest)
{
    const Query *query = graph->query;
    uint64_t signatures[MAX_RELATIONS];
    uint64_t ranks[MAX_RELATIONS];
    uint32_t order[MAX_RELATIONS];
    for (int relation = 0; relation < query->relation_count; relation++) {
        const Relation *source = &query->relations[relation];
        ranks[relation] = signatures[relation] =
            hash_combine((uint64_t)source->table, filter_signature(source->filter));
    }
    for (int round = 0; round < 2; round++) {
        for (int node = 0; node < forest->count; node++) {
            ColumnReference at = forest->nodes[node].reference;
            forest->nodes[find_root(forest, node)].signature += hash_combine(ranks[at.relation], (uint64_t)at.column);
        }
        for (int node = 0; node < forest->count; node++) {
            ColumnReference at = forest->nodes[node].reference;
            ranks[at.relation] += hash_combine(forest->nodes[find_root(forest, node)].signature, (uint64_t)at.column);
        }
    }
    for (int relation = 0; relation < query->relation_count; relation++) {
        ranks[relation] = (uint64_t)query->relations[relation].table << 48 | ranks[relation] >> 16;
        int at = relation;
        for (; at && ranks[order[at - 1]] > ranks[relation]; at--)
            order[at] = order[at - 1];
        order[at] = (uint32_t)relation;
    }
    for (int vertex = 0; vertex < query->relation_count; vertex++) {
        const Relation *source = &query->relations[order[vertex]];
        graph->vertices[vertex] = (Vertex){.relation = (int)order[vertex],
                                           .table = source->table,
                                           .filter = source->filter,
                                           .signature = signatures[order[vertex]]};
    }
}

static int compare_members(const void *a, const void *b)
{
    const ClassMember *left = a;
    const ClassMember *right = b;
    return left->vertex != right->vertex ? left->vertex - right->vertex : left->column - right->column;
}

static bool number_classes(JoinGraph *graph, Forest *forest, Error *error)
{
    for (int node = 0; node < forest->count; node++) {
        ColumnReference at = forest->nodes[node].reference;
        int vertex = bit_first(join_graph_vertices(graph, BIT(at.relation)));
        graph->members[graph->member_count++] = (ClassMember){vertex, at.column, find_root(forest, node)};
    }
    qsort(graph->members, (size_t)graph->member_count, sizeof(ClassMember), compare_members);
    for (ClassMember *member = graph->members; member < graph->members + graph->member_count; member++) {
        Node *root = &forest->nodes[member->class_index];
        if (root->class_index == NONE && graph->class_count == MAX_CLASSES)
            return error_set(error, "more than the limit of %d groups of joined columns in one query", MAX_CLASSES);
        if (root->class_index == NONE)
            root->class_index = graph->class_count++;
        member->class_index = root->class_index;
        Vertex *vertex = &graph->vertices[member->vertex];
        if (!(vertex->classes & BIT(member->class_index)))
            vertex->column_of_class[member->class_index] = (int16_t)member->column;
        vertex->classes |= BIT(member->class_index);
        graph->vertices_of_class[member->class_index] |= BIT(member->vertex);
    }
    return true;
}

bool join_graph_build(Arena *arena, const Query *query, JoinGraph *graph, Error *error)
{
    size_t most_columns = 2 * (size_t)query->equality_count;
    Forest forest = {.nodes = RESERVE(arena, Node, most_columns)};
    *graph = (JoinGraph){.query = query,
                         .vertex_count = query->relation_count,
                         .vertices = RESERVE(arena, Vertex, query->relation_count),
                         .members = RESERVE(arena, ClassMember, most_columns)};
    if (!forest.nodes || !graph->vertices || !graph->members)
        return error_memory(error);
    if (!query->relation_count)
        return error_set(error, "the query has no tables");
    for (int i = 0; i < query->equality_count; i++) {
        int left = root_of_column(&forest, query->equalities[i].left);
        int right = root_of_column(&forest, query->equalities[i].right);
        forest.nodes[MAX(left, right)].parent = MIN(left, right);
    }
    place_vertices(graph, &forest);
    return number_classes(graph, &forest, error);
}

int join_graph_class(const JoinGraph *graph, int vertex, int column)
{
    for (const ClassMember *member = graph->members; member < graph->members + graph->member_count; member++)
        if (member->vertex == vertex && member->column == column)
            return member->class_index;
    return NONE;
}

uint64_t join_graph_vertices(const JoinGraph *graph, uint64_t relations)
{
    uint64_t vertices = 0;
    for (int vertex = 0; vertex < graph->vertex_count; vertex++)
        vertices |= (relations >> graph->vertices[vertex].relation & 1) << vertex;
    return vertices;
}

uint64_t join_graph_relations(const JoinGraph *graph, uint64_t vertices)
{
    uint64_t relations = 0;
    FOR_EACH_BIT (vertex, vertices)
        relations |= BIT(graph->vertices[vertex].relation);
    return relations;
}
