#include "sql/operand.h"

#include "table/number.h"

static bool read_constant(const Scope *scope, const PgQuery__AConst *constant, Literal *literal)
{
    switch (constant->val_case) {
    case PG_QUERY__A__CONST__VAL__NOT_SET:
        return true;
    case PG_QUERY__A__CONST__VAL_IVAL:
        *literal = (Literal){arena_format(scope->scratch, "%d", constant->ival->ival), true, VALUE_INTEGER};
        return literal->text || error_memory(scope->error);
    case PG_QUERY__A__CONST__VAL_FVAL:
        *literal = (Literal){constant->fval->fval, true, VALUE_REAL};
        return true;
    case PG_QUERY__A__CONST__VAL_BOOLVAL:
        *literal = (Literal){constant->boolval->boolval ? "true" : "false", true, VALUE_BOOLEAN};
        return true;
    case PG_QUERY__A__CONST__VAL_SVAL:
        literal->text = constant->sval->sval;
        return true;
    default:
        return scope_fail(scope, constant->location, "a bit string is not supported");
    }
}

static bool is_whole_number(const char *text)
{
    IntegerPart part;
    return !number_integer_part(text, &part) || !part.remainder;
}

static bool fits_length(const char *text, int characters)
{
    int count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xc0) != 0x80;
    return characters == NONE || count <= characters;
}

/* Whether the cast leaves the value as it is, so that it can be dropped. */
static bool keeps_value(const Scope *scope, const Operand *operand, const PgQuery__TypeName *name, ValueType target)
{
    const Literal *literal = &operand->literal;
    if (name->n_array_bounds || (name->n_typmods && target != VALUE_INTEGER && target != VALUE_TEXT))
        return false; /* a scale or precision may round */
    if (operand->is_column) {
        ValueType source = query_column(scope->query, operand->column)->type;
        return !name->n_typmods && value_types_comparable(source, target) && source <= target;
    }
    if (!literal->text)
        return true;
    if (target == VALUE_TEXT)
        return strcmp(syntax_last_name(name->names, name->n_names), "interval") != 0 &&
               fits_length(literal->text, syntax_type_modifier(name, 0));
    return target == VALUE_INTEGER
               ? is_whole_number(literal->text)
               : !literal->is_typed || literal->type == VALUE_TEXT || value_types_comparable(literal->type, target);
}

static bool read_cast(const Scope *scope, const PgQuery__TypeCast *cast, Operand *operand)
{
    Column target;
    syntax_type(cast->type_name, &target);
    if (!operand_read(scope, cast->arg, operand))
        return false;
    if (!keeps_value(scope, operand, cast->type_name, target.type))
        return scope_fail(scope, MAX(cast->location, operand->offset),
                          "a cast that changes the value is not supported");
    bool stays_date =
        operand->literal.is_typed && operand->literal.type == VALUE_DATE && target.type == VALUE_TIMESTAMP;
    operand->literal.type = stays_date ? VALUE_DATE : target.type;
    operand->literal.is_typed = operand->literal.text;
    return true;
}

/* The parser folds the sign into a bare number, but not into -2::int or +2. */
static bool read_signed(const Scope *scope, const Node *node, bool negative, Operand *operand)
{
    if (!operand_read(scope, node->a_expr->rexpr, operand))
        return false;
    Literal *literal = &operand->literal;
    if (operand->is_column || !literal->is_typed || !value_type_is_numeric(literal->type))
        return scope_fail(scope, syntax_offset(node), "%s is not supported", syntax_describe(node));
    if (negative)
        literal->text = *literal->text == '-' ? literal->text + 1 : arena_format(scope->scratch, "-%s", literal->text);
    return literal->text || error_memory(scope->error);
}

bool operand_read(const Scope *scope, const Node *node, Operand *operand)
{
    *operand = (Operand){.is_column = NODE_IS(node, COLUMN_REF), .offset = syntax_offset(node)};
    const char *symbol = syntax_operator(node);
    if (operand->is_column)
        return scope_resolve(scope, node->column_ref, &operand->column);
    if (NODE_IS(node, A_CONST))
        return read_constant(scope, node->a_const, &operand->literal);
    if (NODE_IS(node, TYPE_CAST))
        return read_cast(scope, node->type_cast, operand);
    if ((strcmp(symbol, "-") == 0 || strcmp(symbol, "+") == 0) && !node->a_expr->lexpr)
        return read_signed(scope, node, *symbol == '-', operand);
    if (NODE_IS(node, FUNC_CALL))
        return scope_fail(scope, operand->offset, "the function %s() is not supported",
                          syntax_last_name(node->func_call->funcname, node->func_call->n_funcname));
    return scope_fail(scope, operand->offset, "%s is not supported", syntax_describe(node));
}
