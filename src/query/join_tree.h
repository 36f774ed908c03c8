/* Arranges a subquery as a forest along which messages can pass. Vertices meet at junctions, where all agree on one
 * or more classes. Equalities that no junction enforces are left to an assumption. */
#ifndef SSPN_QUERY_JOIN_TREE_H
#define SSPN_QUERY_JOIN_TREE_H

#include "query/join_graph.h"

/* What a synopsis can join on. The numbers are stored in files. */
typedef enum {
    JOIN_ON_ANY_COLUMNS,
    JOIN_ON_KEY_COLUMNS, /* any columns that belong to keys */
    JOIN_ON_KEYS         /* whole keys of one domain */
} JoinRule;

typedef struct {
    uint64_t classes; /* none if the two vertices cannot join */
    int key;          /* the first vertex's, under JOIN_ON_KEYS */
} JoinEdge;

/* What is common to the trees of all subqueries of one query. */
typedef struct {
    const JoinGraph *graph;
    JoinEdge *edges; /* [from * vertex_count + to] */
} JoinPlanner;

typedef struct {
    uint64_t classes, vertices;
    uint8_t key_of_vertex[MAX_RELATIONS]; /* under JOIN_ON_KEYS */
} Junction;

typedef struct {
    const JoinGraph *graph;
    uint64_t vertices;
    int component_count, junction_count;
    uint64_t components[MAX_RELATIONS];
    uint64_t junctions_of_vertex[MAX_RELATIONS];
    Junction junctions[MAX_RELATIONS];
    double selectivity;   /* of the equalities left over, if their values were uniform and independent */
    unsigned assumptions; /* SspnAssumption flags that say which are left over */
} JoinTree;

bool join_planner_build(Arena *arena, const JoinGraph *graph, JoinRule rule, JoinPlanner *planner);
void join_tree_build(const JoinPlanner *planner, uint64_t vertices, JoinTree *tree);

/* The size of the vertices' cross product, which is finite and which no join of them exceeds. */
double join_tree_size_product(const JoinTree *tree, uint64_t vertices);

/* For one assumption flag: what was assumed, in a few words. */
const char *assumption_describe(unsigned flag);

#endif
