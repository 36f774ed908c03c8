#include "stages/explain.h"

typedef struct {
    Bytes *out;
    Estimator estimator;
    JoinTree tree;
    Error *error;
} Explaining;

static bool write_tables(Explaining *explaining, const Query *query)
{
    bytes_format(explaining->out, "%-32s %14s %12s %14s\n", "table", "rows", "selectivity", "passing");
    for (int relation = 0; relation < query->relation_count; relation++) {
        const Table *table = query_table(query, relation);
        Estimate passing;
        if (!estimator_estimate(&explaining->estimator, BIT(relation), &passing, explaining->error))
            return false;
        bytes_format(explaining->out, "%s %-*s %14u %12.4g %14.1f\n", table->name,
                     MAX(31 - (int)strlen(table->name), 0), query->relations[relation].alias, table->row_count,
                     passing.rows / MAX(table->row_count, 1), passing.rows);
    }
    return true;
}

static uint64_t subtree(const JoinTree *tree, int vertex, int parent_junction)
{
    uint64_t vertices = BIT(vertex);
    FOR_EACH_BIT (junction, tree->junctions_of_vertex[vertex])
        if ((int)junction != parent_junction)
            FOR_EACH_BIT (child, tree->junctions[junction].vertices & ~BIT(vertex))
                vertices |= subtree(tree, (int)child, (int)junction);
    return vertices;
}

static const char *alias_of(const JoinGraph *graph, int vertex)
{
    return graph->query->relations[graph->vertices[vertex].relation].alias;
}

static void write_column(Bytes *out, const JoinGraph *graph, int vertex, int class_index)
{
    bytes_format(out, "%s.%s", alias_of(graph, vertex),
                 vertex_table(graph, vertex)->columns[graph->vertices[vertex].column_of_class[class_index]].name);
}

static bool write_subtree(Explaining *explaining, int vertex, int parent, int junction, int depth)
{
    const JoinTree *tree = &explaining->tree;
    Bytes *out = explaining->out;
    Estimate estimate;
    if (!estimator_estimate(&explaining->estimator, join_graph_relations(tree->graph, subtree(tree, vertex, junction)),
                            &estimate, explaining->error))
        return false;
    bytes_format(out, "%*s%s", 2 * depth, "", alias_of(tree->graph, vertex));
    FOR_EACH_BIT (class_index, parent == NONE ? 0 : tree->junctions[junction].classes) {
        bytes_append_text(out, (int)class_index == bit_first(tree->junctions[junction].classes) ? " on " : " and ");
        write_column(out, tree->graph, vertex, (int)class_index);
        bytes_append_text(out, " = ");
        write_column(out, tree->graph, parent, (int)class_index);
    }
    bytes_format(out, " (%.1f)\n", estimate.rows);
    FOR_EACH_BIT (next, tree->junctions_of_vertex[vertex])
        if ((int)next != junction)
            FOR_EACH_BIT (child, tree->junctions[next].vertices & ~BIT(vertex))
                if (!write_subtree(explaining, (int)child, vertex, (int)next, depth + 1))
                    return false;
    return true;
}

static bool write_result(Bytes *out, const Estimator *pattern, Method method, const Query *query, Error *error)
{
    Estimator estimator = estimator_make(method, pattern->passing.model, pattern->contractor);
    Estimate estimate;
    bool ok = estimator_prepare(&estimator, query, error) &&
              estimator_estimate(&estimator, bits_below(query->relation_count), &estimate, error);
    estimator_free(&estimator);
    if (!ok)
        return false;
    FOR_EACH_BIT (flag, estimate.assumptions)
        bytes_format(out, "assumed: %s\n", assumption_describe(1U << flag));
    bytes_format(out, "%s (%s): %.1f\n", method == METHOD_UPPER_BOUND ? "bound" : "estimate", METHOD_NAMES[method],
                 estimate.rows);
    return true;
}

bool explain_query(Bytes *out, const Estimator *pattern, const Query *query, Error *error)
{
    Explaining explaining = {.out = out,
                             .estimator = estimator_make(pattern->method, pattern->passing.model, pattern->contractor),
                             .error = error};
    bool ok = estimator_prepare(&explaining.estimator, query, error) && write_tables(&explaining, query);
    if (ok)
        join_tree_build(&explaining.estimator.planner, bits_below(query->relation_count), &explaining.tree);
    bytes_append_text(out, "\njoin tree, with the rows of each subtree:\n");
    for (int index = 0; ok && index < explaining.tree.component_count; index++)
        ok = write_subtree(&explaining, bit_first(explaining.tree.components[index]), NONE, NONE, 1);
    estimator_free(&explaining.estimator);
    bytes_append_text(out, "\n");
    if (!method_is_binned(pattern->method))
        return ok && write_result(out, pattern, pattern->method, query, error);
    return ok && write_result(out, pattern, METHOD_BINNED, query, error) &&
           write_result(out, pattern, METHOD_UPPER_BOUND, query, error);
}
