#include "query/join_tree.h"

#include <float.h>

#include "base/hash.h"

/* A key as the query uses it. Two keys join if their signatures are equal. */
typedef struct {
    uint64_t classes; /* none unless every column is joined */
    uint64_t signature;
} KeyUse;

static KeyUse find_key_use(const JoinGraph *graph, int vertex, const Key *key)
{
    KeyUse use = {.signature = (uint64_t)key->domain};
    for (int position = 0; position < key->width; position++) {
        int class_index = join_graph_class(graph, vertex, key->columns[position]);
        if (class_index == NONE)
            return (KeyUse){0};
        use.classes |= BIT(class_index);
        use.signature = hash_combine(use.signature, (uint64_t)class_index);
    }
    return use;
}

static void connect_by_keys(JoinPlanner *planner, KeyUse *const *uses, int a, int b)
{
    const JoinGraph *graph = planner->graph;
    JoinEdge *forward = &planner->edges[a * graph->vertex_count + b];
    for (int i = 0; i < vertex_table(graph, a)->key_count; i++)
        for (int j = 0; uses[a][i].classes && j < vertex_table(graph, b)->key_count; j++)
            if (uses[a][i].signature == uses[b][j].signature && uses[b][j].classes &&
                bit_count(uses[a][i].classes) > bit_count(forward->classes)) {
                *forward = (JoinEdge){uses[a][i].classes, i};
                planner->edges[b * graph->vertex_count + a] = (JoinEdge){uses[a][i].classes, j};
            }
}

static bool plan_key_edges(Arena *arena, JoinPlanner *planner)
{
    const JoinGraph *graph = planner->graph;
    KeyUse *uses[MAX_RELATIONS];
    for (int vertex = 0; vertex < graph->vertex_count; vertex++) {
        const Table *table = vertex_table(graph, vertex);
        uses[vertex] = RESERVE(arena, KeyUse, table->key_count);
        if (!uses[vertex])
            return false;
        for (int key = 0; key < table->key_count; key++)
            uses[vertex][key] = find_key_use(graph, vertex, &table->keys[key]);
        for (int earlier = 0; earlier < vertex; earlier++)
            connect_by_keys(planner, uses, earlier, vertex);
    }
    return true;
}

static uint64_t usable_classes(const JoinGraph *graph, int vertex, JoinRule rule)
{
    uint64_t classes = 0;
    FOR_EACH_BIT (class_index, graph->vertices[vertex].classes)
        if (rule == JOIN_ON_ANY_COLUMNS ||
            table_key_of_column(vertex_table(graph, vertex), graph->vertices[vertex].column_of_class[class_index]) !=
                NONE)
            classes |= BIT(class_index);
    return classes;
}

bool join_planner_build(Arena *arena, const JoinGraph *graph, JoinRule rule, JoinPlanner *planner)
{
    int count = graph->vertex_count;
    *planner = (JoinPlanner){graph, NEW(arena, JoinEdge, (size_t)count * (size_t)count)};
    if (!planner->edges)
        return false;
    if (rule == JOIN_ON_KEYS)
        return plan_key_edges(arena, planner);
    uint64_t usable[MAX_RELATIONS];
    for (int vertex = 0; vertex < count; vertex++)
        usable[vertex] = usable_classes(graph, vertex, rule);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            planner->edges[a * count + b].classes = usable[a] & usable[b];
    return true;
}

static const JoinEdge *edge_between(const JoinPlanner *planner, int from, int to)
{
    return &planner->edges[from * planner->graph->vertex_count + to];
}

/* Joins `child` to `parent`, at one of the parent's junctions if it is on the same columns. */
static void attach(const JoinPlanner *planner, JoinTree *tree, int parent, int child)
{
    const JoinEdge *edge = edge_between(planner, parent, child);
    int index = tree->junction_count;
    FOR_EACH_BIT (known, tree->junctions_of_vertex[parent])
        if (tree->junctions[known].classes == edge->classes &&
            tree->junctions[known].key_of_vertex[parent] == edge->key)
            index = (int)known;
    Junction *junction = &tree->junctions[index];
    if (index == tree->junction_count) {
        tree->junction_count++;
        junction->classes = edge->classes;
        junction->vertices = BIT(parent);
        junction->key_of_vertex[parent] = (uint8_t)edge->key;
        tree->junctions_of_vertex[parent] |= BIT(index);
    }
    junction->vertices |= BIT(child);
    junction->key_of_vertex[child] = (uint8_t)edge_between(planner, child, parent)->key;
    tree->junctions_of_vertex[child] |= BIT(index);
}

/* Prim's algorithm on the number of shared classes: if the query has a join tree, a heaviest spanning tree is one. */
static uint64_t span_component(const JoinPlanner *planner, JoinTree *tree, uint64_t candidates)
{
    int weight[MAX_RELATIONS];
    int parent[MAX_RELATIONS];
    uint64_t component = 0;
    FOR_EACH_BIT (vertex, candidates)
        weight[vertex] = 0;
    for (int added = bit_first(candidates); added != NONE;) {
        int next = NONE;
        component |= BIT(added);
        FOR_EACH_BIT (vertex, candidates & ~component) {
            int shared = bit_count(edge_between(planner, added, (int)vertex)->classes);
            if (shared > weight[vertex]) {
                weight[vertex] = shared;
                parent[vertex] = added;
            }
            if (weight[vertex] > (next == NONE ? 0 : weight[next]))
                next = (int)vertex;
        }
        if (next != NONE)
            attach(planner, tree, parent[next], next);
        added = next;
    }
    return component;
}

/* The vertices that the tree already makes agree with `vertex` on a class. */
static uint64_t agreeing_vertices(const JoinTree *tree, int vertex, int class_index)
{
    uint64_t group = BIT(vertex);
    for (uint64_t before = 0; group != before;) {
        before = group;
        for (const Junction *junction = tree->junctions; junction < tree->junctions + tree->junction_count; junction++)
            if ((junction->classes & BIT(class_index)) && (junction->vertices & group))
                group |= junction->vertices;
    }
    return group;
}

static double share_not_null(const Table *table, int column)
{
    return 1 - (double)table->columns[column].null_count / MAX(table->row_count, 1);
}

/* The textbook rule: every group but the one with fewest values must hit one of its own values. */
static void assume_class(const JoinPlanner *planner, JoinTree *tree, int class_index)
{
    const JoinGraph *graph = tree->graph;
    uint64_t members = graph->vertices_of_class[class_index] & tree->vertices;
    double fewest = MAX_ROWS;
    for (uint64_t rest = members; rest;) {
        int first = bit_first(rest);
        uint64_t group = agreeing_vertices(tree, first, class_index);
        if (group == members)
            return;
        double distinct = MAX_ROWS;
        FOR_EACH_BIT (vertex, group) {
            int column = graph->vertices[vertex].column_of_class[class_index];
            distinct = MIN(distinct, MAX(vertex_table(graph, (int)vertex)->columns[column].distinct_count, 1));
        }
        if (group == BIT(first))
            tree->selectivity *=
                share_not_null(vertex_table(graph, first), graph->vertices[first].column_of_class[class_index]);
        FOR_EACH_BIT (other, members & ~group)
            tree->assumptions |= edge_between(planner, first, (int)other)->classes & BIT(class_index)
                                     ? SSPN_ASSUMED_CYCLE
                                     : SSPN_ASSUMED_UNDECLARED_JOIN;
        tree->selectivity /= distinct;
        fewest = MIN(fewest, distinct);
        rest &= ~group;
    }
    tree->selectivity *= members ? fewest : 1;
}

static void assume_twin(JoinTree *tree, const ClassMember *twin)
{
    const Table *table = vertex_table(tree->graph, twin->vertex);
    int other = tree->graph->vertices[twin->vertex].column_of_class[twin->class_index];
    uint32_t distinct = MAX(table->columns[twin->column].distinct_count, table->columns[other].distinct_count);
    tree->selectivity *= share_not_null(table, twin->column) / MAX(distinct, 1);
    tree->assumptions |= SSPN_ASSUMED_SAME_ROW;
}

void join_tree_build(const JoinPlanner *planner, uint64_t vertices, JoinTree *tree)
{
    const JoinGraph *graph = planner->graph;
    tree->graph = graph;
    tree->vertices = vertices;
    tree->component_count = tree->junction_count = 0;
    tree->selectivity = 1;
    tree->assumptions = 0;
    FOR_EACH_BIT (vertex, vertices)
        tree->junctions_of_vertex[vertex] = 0;
    for (uint64_t rest = vertices; rest; rest &= ~tree->components[tree->component_count++])
        tree->components[tree->component_count] = span_component(planner, tree, rest);
    for (int class_index = 0; class_index < graph->class_count; class_index++)
        assume_class(planner, tree, class_index);
    for (const ClassMember *member = graph->members; member < graph->members + graph->member_count; member++)
        if ((vertices & BIT(member->vertex)) && member_is_twin(graph, member))
            assume_twin(tree, member);
}

double join_tree_size_product(const JoinTree *tree, uint64_t vertices)
{
    double rows = 1;
    FOR_EACH_BIT (vertex, vertices)
        rows = MIN(rows * vertex_table(tree->graph, (int)vertex)->row_count, DBL_MAX);
    return rows;
}

const char *assumption_describe(unsigned flag)
{
    switch (flag) {
    case SSPN_ASSUMED_UNDECLARED_JOIN:
        return "uniform values in a join on columns that are not one declared key";
    case SSPN_ASSUMED_CYCLE:
        return "independence of the equality that closes a cycle";
    case SSPN_ASSUMED_SAME_ROW:
        return "independence of two equal columns of one row";
    case SSPN_ASSUMED_PATTERN:
        return "a LIKE pattern matches all values as often as the sampled ones";
    default:
        return NULL;
    }
}
