#include "sql/condition.h"

#include "sql/operand.h"

#define EXPRESSION(kind) PG_QUERY__A__EXPR__KIND__AEXPR_##kind

static const char *const OPERATORS[] = {
    [FILTER_EQUAL] = "=",   [FILTER_NOT_EQUAL] = "<>",   [FILTER_LESS] = "<",  [FILTER_GREATER_EQUAL] = ">=",
    [FILTER_GREATER] = ">", [FILTER_LESS_EQUAL] = "<=",  [FILTER_LIKE] = "~~", [FILTER_NOT_LIKE] = "!~~",
    [FILTER_ILIKE] = "~~*", [FILTER_NOT_ILIKE] = "!~~*",
};

static Filter *read_filter(const Scope *scope, const Node *node);

/* The three builders below pass a NULL on, so that a failure needs checking only once. */
static Filter *make_junction(const Scope *scope, FilterKind kind)
{
    Filter *junction = filter_junction(scope->query->arena, kind);
    if (!junction)
        error_memory(scope->error);
    return junction;
}

static Filter *append(Filter *junction, Filter *child)
{
    if (!junction || !child)
        return NULL;
    filter_append(junction, child);
    return junction;
}

static Filter *negate_if(bool condition, Filter *filter)
{
    if (filter && condition)
        filter_negate(filter);
    return filter;
}

static Filter *refuse(const Scope *scope, int offset, const char *what)
{
    scope_fail(scope, offset, "%s is not supported", what);
    return NULL;
}

static Filter *make_test(const Scope *scope, const Operand *subject, FilterKind kind, const Operand *constant)
{
    Query *query = scope->query;
    Filter *filter = filter_test(query->arena, subject->column, query_column(query, subject->column), kind,
                                 constant->literal, scope->error);
    if (!filter)
        scope_blame(scope, constant->offset);
    return filter;
}

static bool read_integer(const Literal *literal, int64_t *number)
{
    return literal->is_typed && literal->type == VALUE_INTEGER &&
           value_parse(VALUE_INTEGER, literal->text, strlen(literal->text), (Spelling){.decimal_mark = '.'}, number) ==
               PARSE_OK;
}

/* Generated SQL often says WHERE 1 = 1. */
static Filter *compare_constants(const Scope *scope, const Operand *left, FilterKind kind, const Operand *right)
{
    int64_t a;
    int64_t b;
    if (kind > FILTER_NOT_EQUAL || !read_integer(&left->literal, &a) || !read_integer(&right->literal, &b))
        return refuse(scope, left->offset, "a comparison of two constants");
    return make_junction(scope, (a == b) == (kind == FILTER_EQUAL) ? FILTER_AND : FILTER_OR);
}

static Filter *read_comparison(const Scope *scope, const Node *left_node, FilterKind kind, const Node *right_node)
{
    Operand left;
    Operand right;
    if (!operand_read(scope, left_node, &left) || !operand_read(scope, right_node, &right))
        return NULL;
    if (left.is_column && right.is_column)
        return refuse(scope, left.offset,
                      kind == FILTER_EQUAL ? "an equality of two columns under OR, NOT or IN"
                                           : "a comparison of two columns other than =");
    if (left.is_column)
        return make_test(scope, &left, kind, &right);
    if (kind >= FILTER_LIKE)
        return refuse(scope, left.offset, "LIKE without a column on its left");
    return right.is_column ? make_test(scope, &right, filter_mirror(kind), &left)
                           : compare_constants(scope, &left, kind, &right);
}

/* IS NULL, or a comparison with a fixed boolean. */
static Filter *read_test(const Scope *scope, const Node *node, FilterKind kind, const char *boolean)
{
    Operand operand;
    if (!operand_read(scope, node, &operand))
        return NULL;
    if (!operand.is_column)
        return refuse(scope, operand.offset, "a test on a constant");
    Operand constant = {.literal = {boolean, true, VALUE_BOOLEAN}, .offset = operand.offset};
    return make_test(scope, &operand, kind, &constant);
}

/* False, not unknown, where `node` is NULL. */
static Filter *false_if_null(const Scope *scope, const Node *node, Filter *filter)
{
    Filter *both = filter ? append(make_junction(scope, FILTER_AND), filter) : NULL;
    return both ? append(both, read_test(scope, node, FILTER_IS_NOT_NULL, NULL)) : NULL;
}

static Filter *read_list(const Scope *scope, const Node *left, FilterKind kind, FilterKind join, Node *const *items,
                         size_t count)
{
    Filter *junction = make_junction(scope, join);
    for (size_t i = 0; junction && i < count; i++)
        junction = append(junction, read_comparison(scope, left, kind, items[i]));
    return junction;
}

static Filter *read_range(const Scope *scope, const Node *subject, const Node *low, const Node *high)
{
    Filter *range =
        append(make_junction(scope, FILTER_AND), read_comparison(scope, subject, FILTER_GREATER_EQUAL, low));
    return range ? append(range, read_comparison(scope, subject, FILTER_LESS_EQUAL, high)) : NULL;
}

static Filter *read_between(const Scope *scope, const PgQuery__AExpr *expression)
{
    Node *const *ends = expression->rexpr->list->items;
    Filter *range = read_range(scope, expression->lexpr, ends[0], ends[1]);
    if (range && expression->kind >= EXPRESSION(BETWEEN_SYM))
        range = append(append(make_junction(scope, FILTER_OR), range),
                       read_range(scope, expression->lexpr, ends[1], ends[0]));
    return negate_if(expression->kind == EXPRESSION(NOT_BETWEEN) || expression->kind == EXPRESSION(NOT_BETWEEN_SYM),
                     range);
}

static Filter *read_not_distinct(const Scope *scope, const PgQuery__AExpr *expression)
{
    Filter *equal = read_comparison(scope, expression->lexpr, FILTER_EQUAL, expression->rexpr);
    const Node *column = NODE_IS(expression->rexpr, COLUMN_REF) ? expression->rexpr : expression->lexpr;
    if (equal && equal->kind == FILTER_UNKNOWN)
        return read_test(scope, column, FILTER_IS_NULL, NULL);
    return false_if_null(scope, column, equal);
}

static Filter *read_operator(const Scope *scope, const PgQuery__AExpr *expression, FilterKind kind)
{
    const Node *right = expression->rexpr;
    switch (expression->kind) {
    case EXPRESSION(IN):
        return read_list(scope, expression->lexpr, kind, kind == FILTER_EQUAL ? FILTER_OR : FILTER_AND,
                         right->list->items, right->list->n_items);
    case EXPRESSION(OP_ANY):
    case EXPRESSION(OP_ALL):
        if (!NODE_IS(right, A_ARRAY_EXPR))
            return refuse(scope, expression->location, "ANY or ALL without ARRAY[...]");
        return read_list(scope, expression->lexpr, kind,
                         expression->kind == EXPRESSION(OP_ANY) ? FILTER_OR : FILTER_AND, right->a_array_expr->elements,
                         right->a_array_expr->n_elements);
    case EXPRESSION(DISTINCT):
    case EXPRESSION(NOT_DISTINCT):
        return negate_if(expression->kind == EXPRESSION(DISTINCT), read_not_distinct(scope, expression));
    case EXPRESSION(NULLIF):
        return refuse(scope, expression->location, "the function NULLIF");
    default:
        return read_comparison(scope, expression->lexpr, kind, right);
    }
}

static Filter *read_expression(const Scope *scope, const PgQuery__AExpr *expression)
{
    const char *symbol = syntax_last_name(expression->name, expression->n_name);
    if (expression->kind >= EXPRESSION(BETWEEN))
        return read_between(scope, expression);
    if (expression->kind == EXPRESSION(SIMILAR))
        return refuse(scope, expression->location, "SIMILAR TO");
    for (FilterKind kind = FILTER_EQUAL; expression->lexpr && kind < LENGTH(OPERATORS); kind++)
        if (strcmp(symbol, OPERATORS[kind]) == 0)
            return read_operator(scope, expression, kind);
    scope_fail(scope, expression->location, "the operator %s is not supported", symbol);
    return NULL;
}

static Filter *read_logic(const Scope *scope, const PgQuery__BoolExpr *expression)
{
    if (expression->boolop == PG_QUERY__BOOL_EXPR_TYPE__NOT_EXPR)
        return negate_if(true, read_filter(scope, expression->args[0]));
    Filter *junction =
        make_junction(scope, expression->boolop == PG_QUERY__BOOL_EXPR_TYPE__AND_EXPR ? FILTER_AND : FILTER_OR);
    for (size_t i = 0; junction && i < expression->n_args; i++)
        junction = append(junction, read_filter(scope, expression->args[i]));
    return junction;
}

/* The tests come in pairs, each followed by its negation. */
static Filter *read_boolean_test(const Scope *scope, const PgQuery__BooleanTest *test)
{
    int index = (int)test->booltesttype - PG_QUERY__BOOL_TEST_TYPE__IS_TRUE;
    Filter *filter =
        test->booltesttype >= PG_QUERY__BOOL_TEST_TYPE__IS_UNKNOWN
            ? read_test(scope, test->arg, FILTER_IS_NULL, NULL)
            : false_if_null(scope, test->arg, read_test(scope, test->arg, FILTER_EQUAL, index < 2 ? "true" : "false"));
    return negate_if(index % 2, filter);
}

static Filter *read_filter(const Scope *scope, const Node *node)
{
    if (NODE_IS(node, BOOL_EXPR))
        return read_logic(scope, node->bool_expr);
    if (NODE_IS(node, A_EXPR))
        return read_expression(scope, node->a_expr);
    if (NODE_IS(node, BOOLEAN_TEST))
        return read_boolean_test(scope, node->boolean_test);
    if (NODE_IS(node, NULL_TEST))
        return negate_if(node->null_test->nulltesttype != PG_QUERY__NULL_TEST_TYPE__IS_NULL,
                         read_test(scope, node->null_test->arg, FILTER_IS_NULL, NULL));
    if (NODE_IS(node, A_CONST) && node->a_const->val_case == PG_QUERY__A__CONST__VAL_BOOLVAL)
        return make_junction(scope, node->a_const->boolval->boolval ? FILTER_AND : FILTER_OR);
    return read_test(scope, node, FILTER_EQUAL, "true");
}

static bool is_equality(const Node *node)
{
    return strcmp(syntax_operator(node), "=") == 0 && node->a_expr->lexpr;
}

bool condition_read(const Scope *scope, const Node *clause)
{
    if (!clause)
        return true;
    if (NODE_IS(clause, BOOL_EXPR) && clause->bool_expr->boolop == PG_QUERY__BOOL_EXPR_TYPE__AND_EXPR) {
        for (size_t i = 0; i < clause->bool_expr->n_args; i++)
            if (!condition_read(scope, clause->bool_expr->args[i]))
                return false;
        return true;
    }
    if (is_equality(clause)) {
        Operand left;
        Operand right;
        if (!operand_read(scope, clause->a_expr->lexpr, &left) || !operand_read(scope, clause->a_expr->rexpr, &right))
            return false;
        if (left.is_column && right.is_column)
            return query_add_equality(scope->query, left.column, right.column, scope->error) ||
                   scope_blame(scope, left.offset);
    }
    Filter *filter = read_filter(scope, clause);
    return filter &&
           (query_add_filter(scope->query, filter, scope->error) || scope_blame(scope, syntax_offset(clause)));
}
