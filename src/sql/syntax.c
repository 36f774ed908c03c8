#include "sql/syntax.h"

#include <pg_query.h>

#include "sql/lexer.h"
#include "table/schema.h"

static void *allocate(void *arena, size_t size)
{
    return arena_reserve(arena, (size + 7) / 8, 8);
}

static void release(void *arena, void *memory)
{
    (void)arena;
    (void)memory;
}

/* The parser counts characters from 1. */
static int offset_of_character(const char *text, int position)
{
    int offset = 0;
    for (; text[offset] && (position -= (text[offset] & 0xc0) != 0x80) > 0; offset++)
        ;
    return offset;
}

static bool is_within_limits(const char *text, Error *error)
{
    if (strlen(text) > MAX_STATEMENT_SIZE)
        return error_set(error, "the statement is longer than the limit of 4 MiB");
    Complexity complexity = lexer_complexity(text);
    if (complexity.commas >= MAX_LIST_ITEMS)
        return error_set(error, "the statement's lists have more than the limit of %d values", MAX_LIST_ITEMS);
    /* libpg_query recurses without checking its stack. */
    return complexity.nesting <= MAX_NESTING ||
           error_set(error, "the statement is nested deeper than the limit of %d", MAX_NESTING);
}

const Node *syntax_parse(Arena *arena, const Statement *statement, Error *error)
{
    if (!is_within_limits(statement->text, error)) {
        statement_blame(statement, 0, error);
        return NULL;
    }
    PgQueryProtobufParseResult result = pg_query_parse_protobuf(statement->text);
    ProtobufCAllocator allocator = {allocate, release, arena};
    const Node *node = NULL;
    if (result.error) {
        error_format(error, "%.300s", result.error->message);
        statement_blame(statement, offset_of_character(statement->text, result.error->cursorpos), error);
    } else {
        const PgQuery__ParseResult *tree =
            pg_query__parse_result__unpack(&allocator, result.parse_tree.len, (uint8_t *)result.parse_tree.data);
        if (tree && tree->n_stmts == 1) {
            node = tree->stmts[0]->stmt;
        } else {
            error_format(error, tree ? "expected exactly one statement" : "out of memory");
            statement_blame(statement, 0, error);
        }
    }
    pg_query_free_protobuf_parse_result(result);
    return node;
}

const char *syntax_name(const Node *node)
{
    return NODE_IS(node, STRING) ? node->string->sval : "";
}

const char *syntax_last_name(Node *const *names, size_t count)
{
    return count ? syntax_name(names[count - 1]) : "";
}

const char *syntax_operator(const Node *node)
{
    return NODE_IS(node, A_EXPR) && node->a_expr->kind == PG_QUERY__A__EXPR__KIND__AEXPR_OP
               ? syntax_last_name(node->a_expr->name, node->a_expr->n_name)
               : "";
}

int syntax_type_modifier(const PgQuery__TypeName *type, size_t index)
{
    const Node *node = index < type->n_typmods ? type->typmods[index] : NULL;
    bool is_integer = NODE_IS(node, A_CONST) && node->a_const->val_case == PG_QUERY__A__CONST__VAL_IVAL;
    return is_integer ? node->a_const->ival->ival : NONE;
}

void syntax_type(const PgQuery__TypeName *type, Column *column)
{
    const char *name = type->n_array_bounds ? "array" : syntax_last_name(type->names, type->n_names);
    column_set_sql_type(column, name, syntax_type_modifier(type, 0), syntax_type_modifier(type, 1));
}

/* Nodes of all kinds are reached through protobuf's reflection: each holds one message, most with a location. */
static const ProtobufCMessage *node_message(const Node *node)
{
    return node && node->node_case ? (const ProtobufCMessage *)node->a_const : NULL;
}

int syntax_offset(const Node *node)
{
    const ProtobufCMessage *message = node_message(node);
    const ProtobufCFieldDescriptor *field =
        message ? protobuf_c_message_descriptor_get_field_by_name(message->descriptor, "location") : NULL;
    int32_t location = 0;
    if (field)
        memcpy(&location, (const char *)message + field->offset, sizeof location);
    return MAX(location, 0);
}

const char *syntax_describe(const Node *node)
{
    static const char *const KINDS[][2] = {
        {"SubLink", "a subquery"},
        {"RangeSubselect", "a subquery"},
        {"FuncCall", "a function call"},
        {"RangeFunction", "a function call"},
        {"SQLValueFunction", "a function call"},
        {"CoalesceExpr", "the function COALESCE"},
        {"MinMaxExpr", "the function GREATEST or LEAST"},
        {"CaseExpr", "CASE"},
        {"ParamRef", "a parameter"},
        {"RowExpr", "a row comparison"},
        {"CollateClause", "COLLATE"},
        {"RangeTableSample", "TABLESAMPLE"},
        {"AExpr", "an arithmetic or text expression"},
        {"TypeCast", "this cast"},
    };
    const ProtobufCMessage *message = node_message(node);
    for (size_t i = 0; message && i < LENGTH(KINDS); i++)
        if (strcmp(message->descriptor->short_name, KINDS[i][0]) == 0)
            return KINDS[i][1];
    return "this kind of expression";
}

bool syntax_is_reserved(const char *name)
{
    PgQueryScanResult result = pg_query_scan(name);
    PgQuery__ScanResult *scan =
        result.error ? NULL : pg_query__scan_result__unpack(NULL, result.pbuf.len, (uint8_t *)result.pbuf.data);
    bool reserved =
        !scan || scan->n_tokens != 1 || scan->tokens[0]->keyword_kind > PG_QUERY__KEYWORD_KIND__COL_NAME_KEYWORD;
    if (scan)
        pg_query__scan_result__free_unpacked(scan, NULL);
    pg_query_free_scan_result(result);
    return reserved;
}
