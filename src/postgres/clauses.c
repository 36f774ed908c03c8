#include "postgres/clauses.h"

#include "access/transam.h"
#include "catalog/pg_type.h"
#include "common/string.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/array.h"
#include "utils/json.h"
#include "utils/lsyscache.h"
#include "utils/pg_locale.h"

#include "mb/pg_wchar.h"

/* In the order of SspnTest. */
static const char *const OPERATORS[] = {"=", "<>", "<", ">=", ">", "<=", "~~", "!~~", "~~*", "!~~*"};

static bool is_widening_cast(const Node *node)
{
    if (!IsA(node, FuncExpr))
        return false;
    const FuncExpr *call = (const FuncExpr *)node;
    SspnType from;
    SspnType to;
    return call->funcformat != COERCE_EXPLICIT_CALL && list_length(call->args) == 1 &&
           tables_value_type(exprType(linitial(call->args)), &from) && tables_value_type(call->funcresulttype, &to) &&
           from == SSPN_INTEGER && (to == SSPN_INTEGER || to == SSPN_REAL);
}

const SspnColumn *clauses_column(const Translator *translator, Node *expression, Index *range_index)
{
    while (IsA(expression, RelabelType) || is_widening_cast(expression))
        expression = IsA(expression, RelabelType) ? (Node *)((RelabelType *)expression)->arg
                                                  : linitial(((FuncExpr *)expression)->args);
    const Var *var = (const Var *)expression;
    if (!IsA(expression, Var) || var->varlevelsup || var->varno < 1 ||
        var->varno >= translator->root->simple_rel_array_size)
        return NULL;
    const CoveredTable *table = translator->tables[var->varno];
    if (!table || var->varattno < 1 || var->varattno > table->attribute_count || !table->columns[var->varattno].name)
        return NULL;
    *range_index = (Index)var->varno;
    return &table->columns[var->varattno];
}

Const *clauses_constant(PlannerInfo *root, Node *expression)
{
    Node *value = IsA(expression, Const) ? expression : estimate_expression_value(root, expression);
    return IsA(value, Const) ? (Const *)value : NULL;
}

/* Dates are spelled the ISO way whatever DateStyle says. NULL for a text that would need converting, which can fail. */
static const char *spell(Oid type, Datum value)
{
    SspnType value_type;
    type = getBaseType(type);
    if (tables_value_type(type, &value_type) && value_type >= SSPN_DATE)
        return JsonEncodeDateTime(NULL, value, type, NULL);
    Oid function;
    bool is_varying;
    getTypeOutputInfo(type, &function, &is_varying);
    char *text = OidOutputFunctionCall(function, value);
    return GetDatabaseEncoding() == PG_UTF8 || GetDatabaseEncoding() == PG_SQL_ASCII || pg_is_ascii(text) ? text : NULL;
}

/* A column and a built-in operator, awaiting a value. */
typedef struct {
    int relation;
    const SspnColumn *column;
    Oid type;
    SspnTest test;
} Comparison;

static bool read_subject(const Translator *translator, Node *expression, Comparison *comparison)
{
    Index range_index;
    comparison->column = clauses_column(translator, expression, &range_index);
    comparison->relation = comparison->column ? translator->tables[range_index]->relation : -1;
    comparison->type = getBaseType(exprType(expression));
    return comparison->column;
}

/* The model orders text by bytes and has no padding for a pattern to match, so the rest is left to PostgreSQL. */
static bool means_the_same(const Comparison *comparison, Oid collation)
{
    SspnType value_type;
    bool is_known = tables_value_type(comparison->type, &value_type);
    bool is_order = comparison->test >= SSPN_LESS && comparison->test <= SSPN_LESS_EQUAL;
    if (!is_known)
        return comparison->test <= SSPN_NOT_EQUAL && type_is_enum(comparison->type);
    if (comparison->type == BPCHAROID && comparison->test >= SSPN_LIKE)
        return false;
    return !OidIsValid(collation) || (is_order ? lc_collate_is_c(collation) : get_collation_isdeterministic(collation));
}

static bool read_comparison(const Translator *translator, Node *subject, Oid operator_id, Oid collation,
                            Comparison *comparison)
{
    const char *name = OidIsValid(operator_id) && operator_id < FirstNormalObjectId ? get_opname(operator_id) : NULL;
    if (!name || !read_subject(translator, subject, comparison))
        return false;
    for (comparison->test = 0; comparison->test < lengthof(OPERATORS); comparison->test++)
        if (strcmp(OPERATORS[comparison->test], name) == 0)
            return means_the_same(comparison, collation);
    return false;
}

static const SspnFilter *make_test(const Translator *translator, const Comparison *comparison, const char *value)
{
    SspnError ignored;
    return sspn_filter_test(translator->query, comparison->relation, comparison->column->name, comparison->test, value,
                            &ignored);
}

/* A moment with a zone and one without compare by the session's zone, which the model does not know. */
static const SspnFilter *make_value_test(const Translator *translator, const Comparison *comparison, Oid type,
                                         NullableDatum value)
{
    if (value.isnull)
        return make_test(translator, comparison, NULL);
    bool zones_agree = (comparison->type == TIMESTAMPTZOID) == (getBaseType(type) == TIMESTAMPTZOID);
    const char *text = zones_agree ? spell(type, value.value) : NULL;
    return text ? make_test(translator, comparison, text) : NULL;
}

static const SspnFilter *read_operator(const Translator *translator, const OpExpr *clause)
{
    for (int side = 0; side < 2 && list_length(clause->args) == 2; side++) {
        Comparison comparison;
        Oid operator_id = side ? get_commutator(clause->opno) : clause->opno;
        if (!read_comparison(translator, list_nth(clause->args, side), operator_id, clause->inputcollid, &comparison))
            continue;
        const Const *value = clauses_constant(translator->root, list_nth(clause->args, !side));
        if (value)
            return make_value_test(translator, &comparison, value->consttype,
                                   (NullableDatum){value->constvalue, value->constisnull});
    }
    return NULL;
}

static const SspnFilter *read_list(const Translator *translator, const ScalarArrayOpExpr *clause)
{
    Comparison comparison;
    if (!read_comparison(translator, linitial(clause->args), clause->opno, clause->inputcollid, &comparison))
        return NULL;
    const Const *list = clauses_constant(translator->root, lsecond(clause->args));
    if (!list || list->constisnull)
        return NULL;
    ArrayType *array = DatumGetArrayTypeP(list->constvalue);
    const SspnFilter **parts = palloc(ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)) * sizeof *parts);
    ArrayIterator iterator = array_create_iterator(array, 0, NULL);
    size_t count = 0;
    NullableDatum value;
    while (array_iterate(iterator, &value.value, &value.isnull))
        parts[count++] = make_value_test(translator, &comparison, ARR_ELEMTYPE(array), value);
    if (!count) /* a filter without parts belongs to no relation */
        return NULL;
    SspnError ignored;
    return (clause->useOr ? sspn_filter_or : sspn_filter_and)(translator->query, parts, count, &ignored);
}

static const SspnFilter *read_logic(const Translator *translator, const BoolExpr *clause)
{
    int count = list_length(clause->args);
    const SspnFilter **parts = palloc(count * sizeof *parts);
    SspnError ignored;
    for (int i = 0; i < count; i++)
        parts[i] = clauses_filter(translator, list_nth(clause->args, i));
    if (clause->boolop == NOT_EXPR)
        return count ? sspn_filter_not(translator->query, parts[0], &ignored) : NULL;
    return (clause->boolop == OR_EXPR ? sspn_filter_or : sspn_filter_and)(translator->query, parts, count, &ignored);
}

static const SspnFilter *read_test(const Translator *translator, Node *subject, SspnTest test, const char *value)
{
    Comparison comparison = {.test = test};
    return read_subject(translator, subject, &comparison) ? make_test(translator, &comparison, value) : NULL;
}

/* The tests come in pairs, each followed by its negation. */
static const SspnFilter *read_boolean_test(const Translator *translator, const BooleanTest *clause)
{
    SspnError ignored;
    Node *subject = (Node *)clause->arg;
    const SspnFilter *parts[] = {
        read_test(translator, subject, SSPN_IS_NOT_NULL, NULL),
        read_test(translator, subject, SSPN_EQUAL, clause->booltesttype < IS_FALSE ? "true" : "false")};
    const SspnFilter *filter = clause->booltesttype >= IS_UNKNOWN
                                   ? sspn_filter_not(translator->query, parts[0], &ignored)
                                   : sspn_filter_and(translator->query, parts, lengthof(parts), &ignored);
    return clause->booltesttype % 2 ? sspn_filter_not(translator->query, filter, &ignored) : filter;
}

const SspnFilter *clauses_filter(const Translator *translator, Node *clause)
{
    check_stack_depth();
    switch (nodeTag(clause)) {
    case T_OpExpr:
        return read_operator(translator, (OpExpr *)clause);
    case T_ScalarArrayOpExpr:
        return read_list(translator, (ScalarArrayOpExpr *)clause);
    case T_BoolExpr:
        return read_logic(translator, (BoolExpr *)clause);
    case T_BooleanTest:
        return read_boolean_test(translator, (BooleanTest *)clause);
    case T_NullTest:
        return ((NullTest *)clause)->argisrow
                   ? NULL
                   : read_test(translator, (Node *)((NullTest *)clause)->arg,
                               ((NullTest *)clause)->nulltesttype == IS_NULL ? SSPN_IS_NULL : SSPN_IS_NOT_NULL, NULL);
    default:
        return read_test(translator, clause, SSPN_EQUAL, "true");
    }
}
