#include <stdatomic.h>
#include <stdlib.h>

#include "api/handles.h"

_Static_assert(FILTER_EQUAL + SSPN_IS_NOT_NULL == FILTER_IS_NOT_NULL && FILTER_EQUAL + SSPN_LIKE == FILTER_LIKE,
               "the tests are in step");
_Static_assert((int)SSPN_MAX_RELATIONS == MAX_RELATIONS, "the limits are the same");

static bool revise(SspnQuery *query)
{
    query->revision = atomic_fetch_add(&((SspnModel *)query->model)->revisions, 1) + 1;
    return true;
}

SspnQuery *sspn_query_create(const SspnModel *model, SspnError *error)
{
    SspnQuery *query = calloc(1, sizeof *query);
    if (!query && !error_memory(error))
        return NULL;
    query->query = (Query){.arena = &query->arena, .catalog = &model->model.catalog};
    query->model = model;
    revise(query);
    return query;
}

void sspn_query_free(SspnQuery *query)
{
    if (query)
        arena_free(&query->arena);
    free(query);
}

int sspn_query_add_table(SspnQuery *query, const char *table, const char *alias, SspnError *error)
{
    return query_add_relation(&query->query, table, alias, error) && revise(query) ? query->query.relation_count - 1
                                                                                   : NONE;
}

const char *sspn_query_alias(const SspnQuery *query, int relation)
{
    return relation >= 0 && relation < query->query.relation_count ? query->query.relations[relation].alias : NULL;
}

static bool find_column(const SspnQuery *query, int relation, const char *name, ColumnReference *found, Error *error)
{
    if (!sspn_query_alias(query, relation))
        return error_set(error, "there is no relation %d; the query has %d", relation, query->query.relation_count);
    const Table *table = query_table(&query->query, relation);
    *found = (ColumnReference){relation, table_find_column(table, name)};
    return found->column != NONE || error_set(error, "table \"%s\" has no column \"%s\"", table->name, name);
}

bool sspn_query_add_join(SspnQuery *query, int left, const char *left_column, int right, const char *right_column,
                         SspnError *error)
{
    ColumnReference a;
    ColumnReference b;
    return find_column(query, left, left_column, &a, error) && find_column(query, right, right_column, &b, error) &&
           query_add_equality(&query->query, a, b, error) && revise(query);
}

/* Filters are taken apart as they are combined, so the caller's are copied first. */
static Filter *clone(Arena *arena, const Filter *filter)
{
    Filter *copy = filter_is_junction(filter) ? filter_junction(arena, filter->kind) : COPY(arena, Filter, filter, 1);
    for (const Filter *child = filter->children; copy && child; child = child->next) {
        Filter *part = clone(arena, child);
        if (!part)
            return NULL;
        filter_append(copy, part);
    }
    return copy;
}

static Filter *unwrap(SspnQuery *query, const SspnFilter *filter, Error *error)
{
    if (!filter || !(filter->owner == query || error_set(error, "the filter belongs to another query")) ||
        !(filter->filter->depth < MAX_FILTER_DEPTH ||
          error_set(error, "a condition is nested deeper than the limit of %d", MAX_FILTER_DEPTH)))
        return NULL;
    Filter *copy = clone(&query->arena, filter->filter);
    return copy || error_memory(error) ? copy : NULL;
}

static const SspnFilter *wrap(SspnQuery *query, const Filter *filter, Error *error)
{
    const SspnFilter *handle = filter ? COPY(&query->arena, SspnFilter, (&(SspnFilter){query, filter}), 1) : NULL;
    return !filter || handle || error_memory(error) ? handle : NULL;
}

bool sspn_query_add_filter(SspnQuery *query, const SspnFilter *filter, SspnError *error)
{
    Filter *copy = unwrap(query, filter, error);
    return copy && (query->query.relation_count || error_set(error, "the query has no tables")) &&
           query_add_filter(&query->query, copy, error) && revise(query);
}

const SspnFilter *sspn_filter_test(SspnQuery *query, int relation, const char *column, SspnTest test, const char *value,
                                   SspnError *error)
{
    ColumnReference subject;
    if (!((unsigned)test <= SSPN_IS_NOT_NULL || error_set(error, "there is no test %d", (int)test)) ||
        !find_column(query, relation, column, &subject, error))
        return NULL;
    const Column *tested = query_column(&query->query, subject);
    Literal literal = {value, tested->type == VALUE_DATE, VALUE_TIMESTAMP}; /* a date may be compared with a moment */
    return wrap(query, filter_test(&query->arena, subject, tested, FILTER_EQUAL + test, literal, error), error);
}

static const SspnFilter *combine(SspnQuery *query, FilterKind kind, const SspnFilter *const *parts, size_t count,
                                 Error *error)
{
    Filter *junction = filter_junction(&query->arena, kind);
    if (!junction && !error_memory(error))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        Filter *part = unwrap(query, parts[i], error);
        if (!part)
            return NULL;
        filter_append(junction, part);
    }
    return wrap(query, junction, error);
}

const SspnFilter *sspn_filter_and(SspnQuery *query, const SspnFilter *const *parts, size_t count, SspnError *error)
{
    return combine(query, FILTER_AND, parts, count, error);
}

const SspnFilter *sspn_filter_or(SspnQuery *query, const SspnFilter *const *parts, size_t count, SspnError *error)
{
    return combine(query, FILTER_OR, parts, count, error);
}

const SspnFilter *sspn_filter_not(SspnQuery *query, const SspnFilter *filter, SspnError *error)
{
    Filter *copy = unwrap(query, filter, error);
    if (copy)
        filter_negate(copy);
    return wrap(query, copy, error);
}
