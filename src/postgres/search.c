#include "postgres/search.h"

#include "optimizer/joininfo.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

#include "postgres/matches.h"
#include "postgres/paths.h"

bool search_applies(const PlannerInfo *root)
{
    return !root->join_info_list && !root->hasLateralRTEs;
}

static void join_pair(Sizes *sizes, RelOptInfo *outer, RelOptInfo *inner)
{
    SpecialJoinInfo information = sizes_inner_join(outer, inner);
    List *clauses;
    RelOptInfo *join =
        build_join_rel(sizes->root, bms_union(outer->relids, inner->relids), outer, inner, &information, &clauses);
    JoinInputs inputs = {outer, inner, true, clauses, &information};
    List *changes = paths_size_join(sizes, join, &inputs) ? matches_impose(sizes->root, join, &inputs) : NIL;
    make_join_rel(sizes->root, outer, inner);
    matches_restore(changes);
}

static bool has_join_clauses(const RelOptInfo *rel)
{
    return rel->joininfo || rel->has_eclass_joins;
}

/* Joins the relations of `size` tables with those that make up the level. A cross product is considered only with a
 * single table, and only for a relation that joins with nothing, unless `forced`. */
static void join_sizes(Sizes *sizes, int level, int size, bool forced)
{
    PlannerInfo *root = sizes->root;
    const List *larger = root->join_rel_level[size];
    const List *smaller = root->join_rel_level[level - size];
    for (int i = 0; i < list_length(larger); i++) {
        RelOptInfo *outer = list_nth(larger, i);
        bool takes_any = size == level - 1 && (forced || !has_join_clauses(outer));
        for (int j = larger == smaller && !takes_any ? i + 1 : 0; j < list_length(smaller); j++) {
            RelOptInfo *inner = list_nth(smaller, j);
            if (!bms_overlap(outer->relids, inner->relids) &&
                (takes_any || have_relevant_joinclause(root, outer, inner) ||
                 have_join_order_restriction(root, outer, inner)))
                join_pair(sizes, outer, inner);
        }
    }
}

static void finish_level(PlannerInfo *root, int level)
{
    ListCell *cell;
    foreach (cell, root->join_rel_level[level]) {
        RelOptInfo *rel = lfirst(cell);
        generate_partitionwise_join_paths(root, rel);
        if (!bms_equal(rel->relids, root->all_baserels)) /* the top is gathered later, with its final target list */
            generate_useful_gather_paths(root, rel, false);
        set_cheapest(rel);
    }
}

RelOptInfo *search_inner_joins(Sizes *sizes, int levels, List *relations)
{
    PlannerInfo *root = sizes->root;
    root->join_rel_level = palloc0((levels + 1) * sizeof(List *));
    root->join_rel_level[1] = relations;
    for (int level = 2; level <= levels; level++) {
        root->join_cur_level = level; /* build_join_rel files new relations there */
        for (int size = level - 1; 2 * size >= level; size--)
            join_sizes(sizes, level, size, false);
        if (!root->join_rel_level[level])
            join_sizes(sizes, level, level - 1, true);
        finish_level(root, level);
    }
    RelOptInfo *top = linitial(root->join_rel_level[levels]);
    root->join_rel_level = NULL;
    return top;
}
