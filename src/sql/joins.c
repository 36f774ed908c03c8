#include "sql/joins.h"

static bool same_columns(const ColumnList *a, const ColumnList *b)
{
    bool same = a->width == b->width && strcmp(a->table, b->table) == 0;
    for (int i = 0; same && i < a->width; i++)
        same = strcmp(a->columns[i], b->columns[i]) == 0;
    return same;
}

static bool is_known(const Schema *schema, const Link *link)
{
    for (const Link *known = schema->links; known < schema->links + schema->link_count; known++)
        if (same_columns(&known->ends[0], &link->ends[0]) && same_columns(&known->ends[1], &link->ends[1]))
            return true;
    return false;
}

static bool has_column(const ColumnList *list, const char *name)
{
    for (int i = 0; i < list->width; i++)
        if (list->columns[i] == name)
            return true;
    return false;
}

static Link link_between(const Query *query, int a, int b)
{
    Link link = {{{.table = query_table(query, a)->name}, {.table = query_table(query, b)->name}}};
    for (const Equality *equality = query->equalities; equality < query->equalities + query->equality_count;
         equality++) {
        bool swapped = equality->left.relation == b;
        ColumnReference left = swapped ? equality->right : equality->left;
        ColumnReference right = swapped ? equality->left : equality->right;
        const char *names[] = {query_column(query, left)->name, query_column(query, right)->name};
        if (left.relation != a || right.relation != b || link.ends[0].width == MAX_KEY_WIDTH ||
            has_column(&link.ends[0], names[0]) || has_column(&link.ends[1], names[1]))
            continue;
        for (int end = 0; end < 2; end++)
            link.ends[end].columns[link.ends[end].width++] = names[end];
    }
    return link;
}

bool joins_add_links(Schema *schema, const Workload *workload, Error *error)
{
    for (const WorkloadEntry *entry = workload->entries; entry < workload->entries + workload->count; entry++)
        for (int b = 0; !entry->refusal && b < entry->query.relation_count; b++)
            for (int a = 0; a < b; a++) {
                Link link = link_between(&entry->query, a, b);
                if (link.ends[0].width && !is_known(schema, &link) && !schema_add_link(schema, &link, error))
                    return false;
            }
    return true;
}
