#include "estimate/key_filters.h"

/* A joined key before any other, and among those a key of just this column. */
int key_taking_column(const Table *table, uint64_t joined, int column)
{
    int single = key_of_single_column(table, column);
    FOR_EACH_BIT (key, single != NONE && (joined & BIT(single)) ? 0 : joined)
        if (key_position(&table->keys[key], column) != NONE)
            return (int)key;
    return single;
}

KeyUsage key_usage(const JoinTree *tree, int vertex)
{
    KeyUsage usage = {0};
    FOR_EACH_BIT (junction, tree->junctions_of_vertex[vertex])
        usage.joined |= BIT(tree->junctions[junction].key_of_vertex[vertex]);
    for (const Filter *part = tree->graph->vertices[vertex].filter->children; part; part = part->next) {
        int key = key_taking_column(vertex_table(tree->graph, vertex), usage.joined, part->subject.column);
        usage.lifted |= key == NONE ? 0 : BIT(key);
    }
    return usage;
}

static bool tests_column(const Filter *filter, int column)
{
    for (const Filter *part = filter->children; part; part = part->next)
        if (part->subject.column == column)
            return true;
    return false;
}

void key_filters_collect(SpanContext *context, const Table *table, const Filter *filter, uint64_t joined, int key,
                         const BinnedDomain *domain, Box *box)
{
    for (int part = 0; part < domain->width; part++) {
        int column = table->keys[key].columns[part];
        if (!tests_column(filter, column) || key_taking_column(table, joined, column) != key)
            continue;
        Spans spans = spans_of_column(context, filter, column, &domain->dictionaries[part]);
        Constraint *constraint = box->constraints;
        while (constraint < box->constraints + box->count && constraint->column != part)
            constraint++;
        if (constraint == box->constraints + box->count)
            box->constraints[box->count++] = (Constraint){part, spans};
        else
            constraint->spans = spans_intersect(context, constraint->spans, spans);
    }
}
