/* A query as plain data: relations, each with a filter, and equalities between their columns. */
#ifndef SSPN_QUERY_QUERY_H
#define SSPN_QUERY_QUERY_H

#include "query/filter.h"

enum { MAX_RELATIONS = 64, MAX_EQUALITIES = 4096 };

/* One use of a table; two aliases of a table are two relations. */
typedef struct {
    int table;
    const char *alias;
    Filter *filter; /* an AND */
} Relation;

typedef struct {
    ColumnReference left, right;
} Equality;

/* Zeroed but for `arena` and `catalog`, it is an empty query. */
typedef struct {
    Arena *arena;
    const Catalog *catalog;
    int relation_count, equality_count;
    Relation *relations;
    Equality *equalities;
} Query;

/* The new relation is the last. A NULL `alias` stands for the table's name. */
bool query_add_relation(Query *query, const char *table, const char *alias, Error *error);
bool query_add_equality(Query *query, ColumnReference left, ColumnReference right, Error *error);
/* The filter must test at most one relation, and becomes part of the query. */
bool query_add_filter(Query *query, Filter *filter, Error *error);

static inline const Table *query_table(const Query *query, int relation)
{
    return &query->catalog->tables[query->relations[relation].table];
}

static inline const Column *query_column(const Query *query, ColumnReference reference)
{
    return &query_table(query, reference.relation)->columns[reference.column];
}

static inline bool same_column(ColumnReference a, ColumnReference b)
{
    return a.relation == b.relation && a.column == b.column;
}

#endif
