/* What the names in a SELECT refer to, and how its errors are placed. */
#ifndef SSPN_SQL_SCOPE_H
#define SSPN_SQL_SCOPE_H

#include "query/query.h"
#include "sql/syntax.h"

typedef struct {
    const Statement *statement;
    Query *query;
    Arena *scratch;
    int first_relation; /* an ON clause sees only the relations of its own join */
    int merged_count;
    ColumnReference *merged; /* right-hand columns of USING, which an unqualified name no longer finds */
    Error *error;
} Scope;

/* Both place the error at `offset` in the statement, and are false. */
#define scope_fail(scope, offset, ...) (error_format((scope)->error, __VA_ARGS__), scope_blame(scope, offset))
#define scope_blame(scope, offset) (statement_blame((scope)->statement, offset, (scope)->error), error_failure())

/* The relation with this alias, or NONE. */
int scope_find_relation(const Scope *scope, const char *alias);
/* Looks for an unqualified name among the relations from `first` up to `end`. Returns how many columns have it. */
int scope_find_column(const Scope *scope, const char *name, int first, int end, ColumnReference *found);
bool scope_resolve(const Scope *scope, const PgQuery__ColumnRef *name, ColumnReference *found);

#endif
