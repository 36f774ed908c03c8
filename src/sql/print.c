#include "sql/print.h"

#include "sql/syntax.h"

static bool is_plain(const char *name)
{
    return *name && !strchr("0123456789", *name) && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")];
}

static void print_word(Bytes *out, const char *name, bool quoted)
{
    if (quoted)
        bytes_append_quoted(out, name, '"');
    else
        bytes_append_text(out, name);
}

void print_name(Bytes *out, const char *name)
{
    print_word(out, name, !is_plain(name) || syntax_is_reserved(name));
}

static void print_column(Bytes *out, const Query *query, ColumnReference reference)
{
    const char *name = query_column(query, reference)->name;
    print_name(out, query->relations[reference.relation].alias);
    bytes_append_text(out, ".");
    print_word(out, name, !is_plain(name)); /* after a dot, a keyword is a name */
}

static void print_filter(Bytes *out, const Query *query, int relation, const Filter *filter)
{
    static const char *const WORDS[] = {" AND ",   " OR ",        " = NULL",  " <> NULL",    " = ",    " <> ",
                                        " < ",     " >= ",        " > ",      " <= ",        " LIKE ", " NOT LIKE ",
                                        " ILIKE ", " NOT ILIKE ", " IS NULL", " IS NOT NULL"};
    if (!filter_is_junction(filter)) {
        ColumnReference subject = {relation, filter->subject.column};
        print_column(out, query, subject);
        bytes_append_text(out, WORDS[filter->kind]);
        if (filter->kind >= FILTER_EQUAL && filter->kind < FILTER_IS_NULL)
            value_write_literal(out, query_column(query, subject)->type, filter->value);
        return;
    }
    if (!filter->children)
        bytes_append_text(out, filter->kind == FILTER_AND ? "true" : "false");
    for (const Filter *child = filter->children; child; child = child->next) {
        bytes_append_text(out, child == filter->children ? "(" : WORDS[filter->kind]);
        print_filter(out, query, relation, child);
        bytes_append_text(out, child->next ? "" : ")");
    }
}

void print_query(Bytes *out, const Query *query)
{
    for (int relation = 0; relation < query->relation_count; relation++) {
        bytes_append_text(out, relation ? ", " : "SELECT COUNT(*) FROM ");
        print_name(out, query_table(query, relation)->name);
        bytes_append_text(out, " AS ");
        print_name(out, query->relations[relation].alias);
    }
    int conditions = 0;
    for (int i = 0; i < query->equality_count; i++) {
        bytes_append_text(out, conditions++ ? " AND " : " WHERE ");
        print_column(out, query, query->equalities[i].left);
        bytes_append_text(out, " = ");
        print_column(out, query, query->equalities[i].right);
    }
    for (int relation = 0; relation < query->relation_count; relation++)
        for (const Filter *filter = query->relations[relation].filter->children; filter; filter = filter->next) {
            bytes_append_text(out, conditions++ ? " AND " : " WHERE ");
            print_filter(out, query, relation, filter);
        }
    bytes_append_text(out, ";");
}
