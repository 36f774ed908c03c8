#include "query/query.h"

bool query_add_relation(Query *query, const char *table, const char *alias, Error *error)
{
    Relation relation = {.table = catalog_find_table(query->catalog, table)};
    if (relation.table == NONE)
        return error_set(error, "unknown table \"%s\"", table);
    if (query->relation_count == MAX_RELATIONS)
        return error_set(error, "more than the limit of %d tables in one query", MAX_RELATIONS);
    alias = alias ? alias : table;
    relation.alias = arena_text(query->arena, alias, strlen(alias));
    relation.filter = filter_junction(query->arena, FILTER_AND);
    Relation *relations = arena_extend(query->arena, query->relations, (size_t)query->relation_count, sizeof relation);
    if (!relation.alias || !relation.filter || !relations)
        return error_memory(error);
    query->relations = relations;
    relations[query->relation_count++] = relation;
    return true;
}

bool query_add_equality(Query *query, ColumnReference left, ColumnReference right, Error *error)
{
    const Column *a = query_column(query, left);
    const Column *b = query_column(query, right);
    if (same_column(left, right)) {
        Filter *filter = filter_test(query->arena, left, a, FILTER_IS_NOT_NULL, (Literal){0}, error);
        return filter && query_add_filter(query, filter, error);
    }
    if (!value_types_comparable(a->type, b->type))
        return error_set(error, "column \"%s\" is %s and cannot be joined with \"%s\", which is %s", a->name,
                         value_type_phrase(a->type), b->name, value_type_phrase(b->type));
    if (query->equality_count == MAX_EQUALITIES)
        return error_set(error, "more than the limit of %d join conditions in one query", MAX_EQUALITIES);
    Equality *equalities =
        arena_extend(query->arena, query->equalities, (size_t)query->equality_count, sizeof(Equality));
    if (!equalities)
        return error_memory(error);
    query->equalities = equalities;
    equalities[query->equality_count++] = (Equality){left, right};
    return true;
}

bool query_add_filter(Query *query, Filter *filter, Error *error)
{
    if (filter->subject.relation == SEVERAL)
        return error_set(error, "a condition on several tables, other than an equality of columns, is not supported");
    if (filter->depth > MAX_FILTER_DEPTH)
        return error_set(error, "a condition is nested deeper than the limit of %d", MAX_FILTER_DEPTH);
    filter_append(query->relations[MAX(filter->subject.relation, 0)].filter, filter);
    return true;
}
