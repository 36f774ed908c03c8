/* libpg_query's syntax trees. They come through protobuf, because its JSON output loses negative integers. */
#ifndef SSPN_SQL_SYNTAX_H
#define SSPN_SQL_SYNTAX_H

#include <pg_query/pg_query.pb-c.h>

#include "sql/statement.h"
#include "table/catalog.h"

enum { MAX_NESTING = 1000, MAX_LIST_ITEMS = 100000 };
#define MAX_STATEMENT_SIZE (4 * MEBIBYTE)

typedef PgQuery__Node Node;

#define NODE_IS(node, kind) ((node) && (node)->node_case == PG_QUERY__NODE__NODE_##kind)

/* The tree of a text that holds exactly one statement, or NULL. */
const Node *syntax_parse(Arena *arena, const Statement *statement, Error *error);

/* The text of a String node; empty for any other. */
const char *syntax_name(const Node *node);
/* The last part of a dotted name. */
const char *syntax_last_name(Node *const *names, size_t count);
/* The symbol of a plain operator; empty for any other node. */
const char *syntax_operator(const Node *node);
/* A number in a type's brackets, or NONE. */
int syntax_type_modifier(const PgQuery__TypeName *type, size_t index);
/* Sets the column's type from a type's name. */
void syntax_type(const PgQuery__TypeName *type, Column *column);
/* The offset at which an expression starts, or 0. */
int syntax_offset(const Node *node);
/* What kind of construct a node is, for messages: "a subquery". */
const char *syntax_describe(const Node *node);

/* Whether a table's name or alias must be quoted because it is a keyword. */
bool syntax_is_reserved(const char *name);

#endif
