#include "postgres/matches.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"

typedef struct {
    double *place, before;
} Change;

static List *change(List *changes, double *place, double value)
{
    Change *made = palloc(sizeof *made);
    *made = (Change){place, *place};
    *place = value;
    return lappend(changes, made);
}

void matches_restore(List *changes)
{
    for (int i = list_length(changes); i--;) {
        const Change *made = list_nth(changes, i);
        *made->place = made->before;
    }
    list_free_deep(changes);
}

/* A probe by `outer` alone finds `matches` rows, and fetches more if the table has a filter. Only processor time is
 * added for those beyond PostgreSQL's expectation: the rows of heavy keys are read again and again, from the cache. */
static List *impose_on_probes(List *changes, PlannerInfo *root, const RelOptInfo *outer, const RelOptInfo *inner,
                              double matches)
{
    ListCell *cell;
    foreach (cell, inner->reloptkind == RELOPT_BASEREL ? inner->pathlist : NIL) {
        Path *path = lfirst(cell);
        if (!path->param_info || !bms_is_subset(PATH_REQ_OUTER(path), outer->relids))
            continue;
        double expected = inner->tuples * clauselist_selectivity(root, path->param_info->ppi_clauses, (int)inner->relid,
                                                                 JOIN_INNER, NULL);
        double fetched = matches * inner->tuples / inner->rows;
        Cost per_row = cpu_index_tuple_cost + cpu_operator_cost + cpu_tuple_cost + inner->baserestrictcost.per_tuple;
        changes = change(changes, &path->total_cost, path->total_cost + Max(fetched - expected, 0) * per_row);
        changes = change(changes, &path->rows, clamp_row_est(matches));
    }
    return changes;
}

List *matches_impose(PlannerInfo *root, const RelOptInfo *join, const JoinInputs *inputs)
{
    const RelOptInfo *outer = inputs->outer;
    const RelOptInfo *inner = inputs->inner;
    List *equalities = NIL;
    List *others = NIL;
    ListCell *cell;
    foreach (cell, inputs->clauses) {
        List **list = ((RestrictInfo *)lfirst(cell))->parent_ec ? &equalities : &others;
        *list = lappend(*list, lfirst(cell));
    }
    double passing = clauselist_selectivity(root, others, 0, JOIN_INNER, inputs->information);
    if (!equalities || !(outer->rows * inner->rows * passing > 0))
        return NIL;
    double matches = Min(join->rows / passing, outer->rows * inner->rows);
    List *changes = impose_on_probes(NIL, root, outer, inner, matches / outer->rows);
    changes = impose_on_probes(changes, root, inner, outer, matches / inner->rows);
    /* With several equalities a join may use just some, and then has more matches than the result has rows. */
    if (list_length(equalities) == 1)
        changes =
            change(changes, &((RestrictInfo *)linitial(equalities))->norm_selec, matches / (outer->rows * inner->rows));
    return changes;
}
