/* A query's joins in normal form: classes of equal columns instead of equalities, and the relations in an order that
 * does not depend on how the query was written. Sets of vertices and of classes are bit masks. */
#ifndef SSPN_QUERY_JOIN_GRAPH_H
#define SSPN_QUERY_JOIN_GRAPH_H

#include "query/query.h"

enum { MAX_CLASSES = 64, MAX_SUBQUERIES = 1 << 20 };

/* A relation. */
typedef struct {
    int relation; /* its place in the query */
    int table;
    const Filter *filter;
    uint64_t signature; /* of table and filter */
    uint64_t classes;
    int16_t column_of_class[MAX_CLASSES];
} Vertex;

typedef struct {
    int vertex, column, class_index;
} ClassMember;

typedef struct {
    const Query *query;
    int vertex_count, class_count, member_count;
    Vertex *vertices;
    ClassMember *members; /* by vertex, then column; a vertex may have several columns in one class */
    uint64_t vertices_of_class[MAX_CLASSES];
} JoinGraph;

/* The graph points into the query. */
bool join_graph_build(Arena *arena, const Query *query, JoinGraph *graph, Error *error);

static inline const Table *vertex_table(const JoinGraph *graph, int vertex)
{
    return &graph->query->catalog->tables[graph->vertices[vertex].table];
}

/* Whether the member is a further column of its vertex in its class, and so compares two columns of one row. */
static inline bool member_is_twin(const JoinGraph *graph, const ClassMember *member)
{
    return graph->vertices[member->vertex].column_of_class[member->class_index] != member->column;
}

/* The class of a vertex's column, or NONE. */
int join_graph_class(const JoinGraph *graph, int vertex, int column);
/* Translate between sets of the query's relations and sets of vertices. */
uint64_t join_graph_vertices(const JoinGraph *graph, uint64_t relations);
uint64_t join_graph_relations(const JoinGraph *graph, uint64_t vertices);

/* Lists every connected set of the query's relations, smaller sets first. Implied equalities connect too. */
bool join_graph_subqueries(Arena *arena, const JoinGraph *graph, uint64_t **sets, size_t *count, Error *error);
/* The query on a set of its relations, with their filters, which it shares, and all equalities implied among them. */
bool join_graph_extract(Arena *arena, const JoinGraph *graph, uint64_t relations, Query *subquery, Error *error);

#endif
