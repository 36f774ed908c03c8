#include "sql/select.h"

#include "sql/condition.h"
#include "sql/lexer.h"

/* Syntax trees keep no position for keywords. Finds the first `word`, outside brackets if there is such a one. */
static int offset_of_word(const Scope *scope, const char *word)
{
    const char *text = scope->statement->text;
    int depth = 0;
    int nested = 0;
    for (const char *at = lexer_skip_blanks(text); *at; at = lexer_skip_blanks(lexer_skip_token(at))) {
        depth += (*at == '(') - (*at == ')');
        if (lexer_is_word(at, word) && !depth)
            return (int)(at - text);
        if (lexer_is_word(at, word) && !nested)
            nested = (int)(at - text);
    }
    return nested;
}

/* The first bracket after FROM that opens a query. */
static int offset_of_subquery(const Scope *scope)
{
    const char *text = scope->statement->text;
    int from = offset_of_word(scope, "from");
    for (const char *at = text + from; *at; at = lexer_skip_blanks(lexer_skip_token(at)))
        if (*at == '(' && lexer_is_word(lexer_skip_blanks(at + 1), "select"))
            return (int)(at - text);
    return from;
}

static bool refuse(const Scope *scope, const char *word, const char *what)
{
    return scope_fail(scope, offset_of_word(scope, word), "%s is not supported", what);
}

static bool read_table(Scope *scope, const PgQuery__RangeVar *table)
{
    const char *alias = table->alias ? table->alias->aliasname : table->relname;
    int same = scope_find_relation(scope, alias);
    if (same != NONE && strcmp(scope->query->relations[same].alias, alias) == 0)
        return scope_fail(scope, table->location, "\"%s\" is in FROM twice; give one an alias", alias);
    if (table->alias && table->alias->n_colnames)
        return scope_fail(scope, table->location, "renaming columns in FROM is not supported");
    return query_add_relation(scope->query, table->relname, alias, scope->error) || scope_blame(scope, table->location);
}

/* Joins the relations from `first` up to `middle` with the rest, on a column name that each side has once. */
static bool join_using(Scope *scope, const char *name, int first, int middle)
{
    ColumnReference left;
    ColumnReference right;
    if (scope_find_column(scope, name, first, middle, &left) != 1 ||
        scope_find_column(scope, name, middle, scope->query->relation_count, &right) != 1)
        return scope_fail(scope, offset_of_word(scope, "using"), "each side of the join must have one column \"%s\"",
                          name);
    scope->merged = arena_extend(scope->scratch, scope->merged, (size_t)scope->merged_count, sizeof right);
    if (!scope->merged)
        return error_memory(scope->error);
    scope->merged[scope->merged_count++] = right;
    return query_add_equality(scope->query, left, right, scope->error) ||
           scope_blame(scope, offset_of_word(scope, "using"));
}

static bool join_naturally(Scope *scope, int first, int middle)
{
    int end = scope->query->relation_count;
    for (int relation = middle; relation < end; relation++) {
        const Table *table = query_table(scope->query, relation);
        for (const Column *column = table->columns; column < table->columns + table->column_count; column++) {
            ColumnReference found;
            if (scope_find_column(scope, column->name, middle, end, &found) &&
                scope_find_column(scope, column->name, first, middle, &found) &&
                !join_using(scope, column->name, first, middle))
                return false;
        }
    }
    return true;
}

static bool read_from_item(Scope *scope, const Node *node);

static bool read_join(Scope *scope, const PgQuery__JoinExpr *join)
{
    int first = scope->query->relation_count;
    if (join->jointype != PG_QUERY__JOIN_TYPE__JOIN_INNER)
        return refuse(scope,
                      join->jointype == PG_QUERY__JOIN_TYPE__JOIN_LEFT    ? "left"
                      : join->jointype == PG_QUERY__JOIN_TYPE__JOIN_RIGHT ? "right"
                                                                          : "full",
                      "an outer join");
    if (join->alias || join->join_using_alias)
        return refuse(scope, "join", "an alias for a join");
    if (!read_from_item(scope, join->larg))
        return false;
    int middle = scope->query->relation_count;
    if (!read_from_item(scope, join->rarg) || (join->is_natural && !join_naturally(scope, first, middle)))
        return false;
    for (size_t i = 0; i < join->n_using_clause; i++)
        if (!join_using(scope, syntax_name(join->using_clause[i]), first, middle))
            return false;
    Scope inner = *scope;
    inner.first_relation = first;
    return condition_read(&inner, join->quals);
}

static bool read_from_item(Scope *scope, const Node *node)
{
    if (NODE_IS(node, RANGE_VAR))
        return read_table(scope, node->range_var);
    if (NODE_IS(node, JOIN_EXPR))
        return read_join(scope, node->join_expr);
    int offset = NODE_IS(node, RANGE_SUBSELECT) ? offset_of_subquery(scope) : offset_of_word(scope, "from");
    return scope_fail(scope, offset, "%s is not supported", syntax_describe(node));
}

static bool check_clauses(const Scope *scope, const PgQuery__SelectStmt *select)
{
    const struct {
        bool present;
        const char *word, *name;
    } clauses[] = {
        {select->with_clause, "with", "WITH"},
        {select->op == PG_QUERY__SET_OPERATION__SETOP_UNION, "union", "UNION"},
        {select->op == PG_QUERY__SET_OPERATION__SETOP_INTERSECT, "intersect", "INTERSECT"},
        {select->op == PG_QUERY__SET_OPERATION__SETOP_EXCEPT, "except", "EXCEPT"},
        {select->n_distinct_clause, "distinct", "SELECT DISTINCT"},
        {select->n_group_clause, "group", "GROUP BY"},
        {select->having_clause, "having", "HAVING"},
        {select->limit_count, "limit", "LIMIT"},
        {select->limit_offset, "offset", "OFFSET"},
        {!select->n_from_clause, "select", "a SELECT without FROM"},
    };
    for (size_t i = 0; i < LENGTH(clauses); i++)
        if (clauses[i].present)
            return refuse(scope, clauses[i].word, clauses[i].name);
    return true;
}

static bool read_select(Scope *scope, const Node *node)
{
    if (!NODE_IS(node, SELECT_STMT))
        return scope_fail(scope, 0, "a statement other than SELECT is not supported");
    const PgQuery__SelectStmt *select = node->select_stmt;
    if (!check_clauses(scope, select))
        return false;
    for (size_t i = 0; i < select->n_from_clause; i++)
        if (!read_from_item(scope, select->from_clause[i]))
            return false;
    return condition_read(scope, select->where_clause);
}

bool select_parse(const Statement *statement, Query *query, Error *error)
{
    Arena scratch = {0};
    Scope scope = {.statement = statement, .query = query, .scratch = &scratch, .error = error};
    const Node *node = syntax_parse(&scratch, statement, error);
    bool ok = node && read_select(&scope, node);
    arena_free(&scratch);
    return ok;
}
