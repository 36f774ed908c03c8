#include "sql/scope.h"

#include <strings.h>

int scope_find_relation(const Scope *scope, const char *alias)
{
    int found = NONE;
    for (int relation = scope->first_relation; relation < scope->query->relation_count; relation++) {
        const char *candidate = scope->query->relations[relation].alias;
        if (strcmp(candidate, alias) == 0 || (found == NONE && strcasecmp(candidate, alias) == 0))
            found = relation;
    }
    return found;
}

static bool is_merged(const Scope *scope, ColumnReference reference)
{
    for (int i = 0; i < scope->merged_count; i++)
        if (same_column(scope->merged[i], reference))
            return true;
    return false;
}

int scope_find_column(const Scope *scope, const char *name, int first, int end, ColumnReference *found)
{
    int count = 0;
    for (int relation = first; relation < end; relation++) {
        ColumnReference reference = {relation, table_find_column(query_table(scope->query, relation), name)};
        if (reference.column != NONE && !is_merged(scope, reference)) {
            *found = reference;
            count++;
        }
    }
    return count;
}

bool scope_resolve(const Scope *scope, const PgQuery__ColumnRef *name, ColumnReference *found)
{
    const char *column = syntax_last_name(name->fields, name->n_fields);
    if (name->n_fields == 1) {
        int count = scope_find_column(scope, column, scope->first_relation, scope->query->relation_count, found);
        if (count > 1)
            return scope_fail(scope, name->location, "column \"%s\" is ambiguous; put its table in front", column);
        return count || scope_fail(scope, name->location, "unknown column \"%s\"", column);
    }
    const char *alias = syntax_last_name(name->fields, name->n_fields - 1);
    found->relation = scope_find_relation(scope, alias);
    if (found->relation == NONE)
        return scope_fail(scope, name->location, "no table or alias \"%s\" is in FROM at this point", alias);
    const Table *table = query_table(scope->query, found->relation);
    found->column = table_find_column(table, column);
    return found->column != NONE ||
           scope_fail(scope, name->location, "table \"%s\" has no column \"%s\"", table->name, column);
}
