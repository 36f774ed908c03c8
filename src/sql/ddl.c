#include "sql/ddl.h"

#include "sql/lexer.h"
#include "sql/syntax.h"

#define CONSTRAINT_IS(constraint, kind) ((constraint)->contype == PG_QUERY__CONSTR_TYPE__CONSTR_##kind)

typedef struct {
    const char *name;
    Column column;
} TypeAlias;

typedef struct {
    Schema *schema;
    Statement statement;
    int alias_count;
    TypeAlias *aliases; /* from CREATE DOMAIN */
    Error *error;
} Reader;

static bool read_column_list(Reader *reader, Node *const *names, size_t count, ColumnList *list)
{
    if (count > MAX_KEY_WIDTH)
        return error_set(reader->error, "a key has more than the limit of %d columns", MAX_KEY_WIDTH);
    for (size_t i = 0; i < count; i++)
        list->columns[i] = syntax_name(names[i]);
    list->width = count ? (int)count : list->width;
    return true;
}

/* `column` is the one that the constraint is written on, if any. */
static bool read_constraint(Reader *reader, DeclaredTable *declared, const Node *node, const char *column)
{
    if (!NODE_IS(node, CONSTRAINT))
        return true;
    const PgQuery__Constraint *constraint = node->constraint;
    ColumnList own = {declared->table.name, column != NULL, {column}};
    bool ok = true;
    declared->has_required_column |= CONSTRAINT_IS(constraint, PRIMARY) || CONSTRAINT_IS(constraint, NOTNULL);
    if (CONSTRAINT_IS(constraint, PRIMARY) && constraint->n_keys <= MAX_KEY_WIDTH) {
        ok = read_column_list(reader, constraint->keys, constraint->n_keys, &own) &&
             (schema_copy_names(reader->schema, &own) || error_memory(reader->error));
        declared->primary_key = own;
    } else if (CONSTRAINT_IS(constraint, FOREIGN)) {
        Link link = {{own, {.table = constraint->pktable->relname}}};
        ok = read_column_list(reader, constraint->fk_attrs, constraint->n_fk_attrs, &link.ends[0]) &&
             read_column_list(reader, constraint->pk_attrs, constraint->n_pk_attrs, &link.ends[1]) &&
             schema_add_link(reader->schema, &link, reader->error);
    }
    return ok;
}

static void read_type(const Reader *reader, const PgQuery__TypeName *type, Column *column)
{
    syntax_type(type, column);
    for (int i = 0; i < reader->alias_count && !type->n_array_bounds; i++)
        if (strcmp(reader->aliases[i].name, syntax_last_name(type->names, type->n_names)) == 0) {
            column->type = reader->aliases[i].column.type;
            column->is_padded = reader->aliases[i].column.is_padded;
        }
}

static bool copy_columns(Reader *reader, DeclaredTable *declared, const PgQuery__RangeVar *from)
{
    const DeclaredTable *parent = schema_find_table(reader->schema, from->relname);
    if (!parent || parent == declared)
        return error_set(reader->error, "unknown table \"%s\"", from->relname);
    for (const Column *source = parent->table.columns; source < parent->table.columns + parent->table.column_count;
         source++) {
        if (table_find_column(&declared->table, source->name) != NONE)
            continue;
        Column *column = schema_add_column(reader->schema, declared, source->name, reader->error);
        if (!column)
            return false;
        *column = *source;
    }
    return true;
}

static bool read_element(Reader *reader, DeclaredTable *declared, const Node *node)
{
    if (NODE_IS(node, TABLE_LIKE_CLAUSE))
        return copy_columns(reader, declared, node->table_like_clause->relation);
    if (!NODE_IS(node, COLUMN_DEF) || !node->column_def->type_name)
        return read_constraint(reader, declared, node, NULL);
    const PgQuery__ColumnDef *definition = node->column_def;
    Column *column = schema_add_column(reader->schema, declared, definition->colname, reader->error);
    if (!column)
        return false;
    read_type(reader, definition->type_name, column);
    for (size_t i = 0; i < definition->n_constraints; i++)
        if (!read_constraint(reader, declared, definition->constraints[i], definition->colname))
            return false;
    return true;
}

static bool read_create_table(Reader *reader, const PgQuery__CreateStmt *create)
{
    if (create->partbound) /* a partition's rows belong to its parent */
        return true;
    DeclaredTable *declared = schema_add_table(reader->schema, create->relation->relname, reader->error);
    bool ok = declared;
    for (size_t i = 0; ok && i < create->n_inh_relations; i++)
        ok = copy_columns(reader, declared, create->inh_relations[i]->range_var);
    for (size_t i = 0; ok && i < create->n_table_elts; i++)
        ok = read_element(reader, declared, create->table_elts[i]);
    return ok && (declared->table.column_count ||
                  error_set(reader->error, "table \"%s\" has no columns", declared->table.name));
}

static void forget_table(Schema *schema, const char *name)
{
    DeclaredTable *declared = schema_find_table(schema, name);
    if (!declared)
        return;
    DeclaredTable *last = &schema->tables[--schema->table_count];
    memmove(declared, declared + 1, (size_t)(last - declared) * sizeof *declared);
    *last = (DeclaredTable){0};
}

static bool refuse_change(Reader *reader, const PgQuery__RangeVar *table)
{
    return !table || !schema_find_table(reader->schema, table->relname) ||
           error_set(reader->error, "renaming, dropping or retyping is not supported; declare \"%s\" as it is now",
                     table->relname);
}

static bool read_alter_table(Reader *reader, const PgQuery__AlterTableStmt *alter)
{
    for (size_t i = 0; i < alter->n_cmds; i++) {
        const PgQuery__AlterTableCmd *command = alter->cmds[i]->alter_table_cmd;
        DeclaredTable *declared = schema_find_table(reader->schema, alter->relation->relname);
        bool adds = command->subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_AddConstraint ||
                    command->subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_AddColumn;
        if (command->subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_AlterColumnType ||
            command->subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_DropColumn)
            return refuse_change(reader, alter->relation);
        if (declared && adds && !read_element(reader, declared, command->def))
            return false;
        if (command->subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_AttachPartition && NODE_IS(command->def, PARTITION_CMD))
            forget_table(reader->schema, command->def->partition_cmd->name->relname);
    }
    return true;
}

static bool read_create_domain(Reader *reader, const PgQuery__CreateDomainStmt *create)
{
    Arena *arena = &reader->schema->arena;
    TypeAlias alias = {.name = arena_format(arena, "%s", syntax_last_name(create->domainname, create->n_domainname))};
    read_type(reader, create->type_name, &alias.column);
    reader->aliases = arena_extend(arena, reader->aliases, (size_t)reader->alias_count, sizeof alias);
    if (!alias.name || !reader->aliases)
        return error_memory(reader->error);
    reader->aliases[reader->alias_count++] = alias;
    return true;
}

static bool read_statement(Reader *reader, const char *end)
{
    Arena scratch = {0};
    Statement statement = reader->statement;
    statement.text = arena_text(&scratch, statement.text, (size_t)(end - statement.text));
    const Node *node =
        statement.text || error_memory(reader->error) ? syntax_parse(&scratch, &statement, reader->error) : NULL;
    bool ok = node;
    if (NODE_IS(node, CREATE_STMT))
        ok = read_create_table(reader, node->create_stmt);
    else if (NODE_IS(node, ALTER_TABLE_STMT))
        ok = read_alter_table(reader, node->alter_table_stmt);
    else if (NODE_IS(node, RENAME_STMT) &&
             node->rename_stmt->rename_type != PG_QUERY__OBJECT_TYPE__OBJECT_TABCONSTRAINT)
        ok = refuse_change(reader, node->rename_stmt->relation);
    else if (NODE_IS(node, CREATE_DOMAIN_STMT))
        ok = read_create_domain(reader, node->create_domain_stmt);
    if (node && !ok)
        statement_blame(&statement, 0, reader->error);
    arena_free(&scratch);
    return ok;
}

/* Other statements are not parsed at all, so the newer syntax of a later pg_dump does no harm. */
static bool concerns_tables(const char *at)
{
    static const char *const HARMLESS[] = {"set",     "select",  "comment",  "grant",  "revoke",
                                           "drop",    "end",     "begin",    "commit", "insert",
                                           "analyze", "refresh", "security", "do",     "return"};
    static const char *const MODIFIERS[] = {"unlogged", "temporary", "temp", "global", "local", "or", "replace"};
    if (lexer_is_one_of(at, HARMLESS, LENGTH(HARMLESS)))
        return false;
    if (!lexer_is_word(at, "create") && !lexer_is_word(at, "alter"))
        return *at != ';'; /* perhaps a typing error, which the parser will name */
    do
        at = lexer_skip_blanks(lexer_skip_token(at));
    while (lexer_is_one_of(at, MODIFIERS, LENGTH(MODIFIERS)));
    return lexer_is_word(at, "table") || lexer_is_word(at, "domain");
}

bool ddl_read_text(Schema *schema, const char *text, const char *source, Error *error)
{
    Reader reader = {.schema = schema, .statement = {text, source, 1, 1}, .error = error};
    for (const char *at = lexer_skip_blanks(text); *at; at = lexer_skip_blanks(at)) {
        if (*at == '\\') { /* a psql command */
            at += strcspn(at, "\r\n");
            continue;
        }
        statement_advance(&reader.statement, at);
        while (*at && *at != ';')
            at = lexer_skip_blanks(lexer_skip_token(at));
        if (concerns_tables(reader.statement.text) && !read_statement(&reader, at))
            return false;
        at += *at == ';';
    }
    return schema->table_count || error_set(error, "%s: no CREATE TABLE statement", source);
}
