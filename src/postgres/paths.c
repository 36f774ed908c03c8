#include "postgres/paths.h"

#include "catalog/pg_class.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

/* Partial paths have their workers' share of the rows, so all are scaled rather than set. */
static void scale_paths(const RelOptInfo *rel, double factor)
{
    ListCell *cell;
    foreach (cell, rel->ppilist) {
        ParamPathInfo *parameters = lfirst(cell);
        parameters->ppi_rows = Min(clamp_row_est(parameters->ppi_rows * factor), rel->rows);
    }
    foreach (cell, rel->pathlist) {
        Path *path = lfirst(cell);
        path->rows = path->param_info ? path->param_info->ppi_rows : rel->rows;
    }
    foreach (cell, rel->partial_pathlist) {
        Path *path = lfirst(cell);
        path->rows = clamp_row_est(path->rows * factor);
    }
}

static void set_rows(RelOptInfo *rel, double rows)
{
    double before = rel->rows;
    if (before <= 0 || IS_DUMMY_REL(rel)) /* proven empty */
        return;
    rel->rows = clamp_row_est(rows);
    if (rel->rows != before)
        scale_paths(rel, rel->rows / before);
}

/* The model knows a partitioned table only as a whole, so its partitions keep their shares. */
static void scale_partitions(const PlannerInfo *root, const RelOptInfo *parent, double factor)
{
    for (int index = 1; index < root->simple_rel_array_size; index++) {
        RelOptInfo *child = root->simple_rel_array[index];
        if (child && bms_equal(child->top_parent_relids, parent->relids))
            set_rows(child, child->rows * factor);
    }
}

void paths_size_base_relations(Sizes *sizes)
{
    const PlannerInfo *root = sizes->root;
    for (int index = 1; index < root->simple_rel_array_size; index++) {
        RelOptInfo *rel = root->simple_rel_array[index];
        double rows;
        if (!rel || rel->reloptkind != RELOPT_BASEREL || rel->rows <= 0 || !sizes_of_set(sizes, rel->relids, &rows))
            continue;
        if (root->simple_rte_array[index]->inh)
            scale_partitions(root, rel, clamp_row_est(rows) / rel->rows);
        set_rows(rel, rows);
    }
}

void paths_rebuild_scans(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *entry)
{
    bool is_plain =
        entry->rtekind == RTE_RELATION && entry->relkind == RELKIND_RELATION && !entry->inh && !entry->tablesample;
    if (!is_plain || IS_DUMMY_REL(rel) || !rel->ppilist) /* only parameterised paths read other relations' rows */
        return;
    rel->pathlist = rel->partial_pathlist = rel->ppilist = NIL;
    add_path(rel, create_seqscan_path(root, rel, rel->lateral_relids, 0));
    int workers = rel->consider_parallel && !rel->lateral_relids
                      ? compute_parallel_worker(rel, rel->pages, -1, max_parallel_workers_per_gather)
                      : 0;
    if (workers > 0)
        add_partial_path(rel, create_seqscan_path(root, rel, NULL, workers));
    create_index_paths(root, rel);
    create_tidscan_paths(root, rel);
}

/* A probe finds the rows of the join per row of the other side. */
static void size_probes(Sizes *sizes, const RelOptInfo *rel, ParamPathInfo *parameters)
{
    double outer;
    double joined;
    if (!sizes_of_set(sizes, parameters->ppi_req_outer, &outer) ||
        !sizes_of_set(sizes, bms_union(parameters->ppi_req_outer, rel->relids), &joined))
        return;
    double probe = Max(joined, 1) / clamp_row_est(outer);
    ListCell *cell;
    foreach (cell, parameters->ppi_clauses)
        if (!((RestrictInfo *)lfirst(cell))->parent_ec) /* the sizes above may not reflect it */
            return;
    parameters->ppi_rows = Min(clamp_row_est(probe), rel->rows);
}

void paths_size_scans(Sizes *sizes, RelOptInfo *rel)
{
    if (rel->reloptkind != RELOPT_BASEREL || IS_DUMMY_REL(rel))
        return;
    ListCell *cell;
    double rows;
    if (!sizes_of_set(sizes, rel->relids, &rows))
        return;
    foreach (cell, rel->ppilist)
        size_probes(sizes, rel, lfirst(cell));
    scale_paths(rel, 1);
}

bool paths_size_join(Sizes *sizes, RelOptInfo *join, const JoinInputs *inputs)
{
    double rows;
    bool is_ours = join->reloptkind == RELOPT_JOINREL && sizes_of_join(sizes, join, inputs, &rows);
    if (is_ours)
        set_rows(join, rows);
    return is_ours;
}
