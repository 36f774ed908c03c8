/* The extension's entry point, and its hooks into the planner. */
#include "postgres.h"

#include "fmgr.h"
#include "optimizer/geqo.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "utils/memutils.h"

#include "postgres/paths.h"
#include "postgres/search.h"
#include "postgres/settings.h"

PG_MODULE_MAGIC;

void _PG_init(void); // NOLINT(bugprone-reserved-identifier)

/* One call of the planner. Calls nest when planning runs a function. */
typedef struct {
    MemoryContext memory; /* deleted at the end, with all that sspn made */
    List *roots, *sizes;  /* in step: the query levels seen so far, and for each its Sizes or NULL */
} Planning;

static Planning *planning;
/* While any call uses the model, it must not be reloaded. */
static bool model_in_use;
static const LoadedModel *model;

static planner_hook_type next_planner;
static set_rel_pathlist_hook_type next_set_rel_pathlist;
static set_join_pathlist_hook_type next_set_join_pathlist;
static join_search_hook_type next_join_search;

static Planning *begin_planning(Planning *own)
{
    if (!settings.enabled)
        return NULL;
    if (!model_in_use)
        model = loaded_model_refresh();
    if (!model && !*settings.rows)
        return NULL;
    model_in_use = true;
    *own = (Planning){.memory = AllocSetContextCreate(CurrentMemoryContext, "sspn", ALLOCSET_DEFAULT_SIZES)};
    return own;
}

static void end_planning(Planning *outer, bool was_in_use)
{
    if (planning)
        MemoryContextDelete(planning->memory);
    planning = outer;
    model_in_use = was_in_use;
}

static PlannedStmt *plan(Query *query, const char *text, int options, ParamListInfo parameters)
{
    Planning *outer = planning;
    bool was_in_use = model_in_use;
    Planning own;
    PlannedStmt *volatile result = NULL;
    PG_TRY();
    {
        planning = NULL;
        planning = begin_planning(&own);
        result = (next_planner ? next_planner : standard_planner)(query, text, options, parameters);
    }
    PG_CATCH();
    {
        end_planning(outer, was_in_use);
        PG_RE_THROW();
    }
    PG_END_TRY();
    end_planning(outer, was_in_use);
    return result;
}

/* False if the level has not been seen. */
static bool find_sizes(const PlannerInfo *root, Sizes **sizes)
{
    *sizes = NULL;
    for (int i = planning ? list_length(planning->roots) : 0; i--;)
        if (list_nth(planning->roots, i) == root) {
            *sizes = list_nth(planning->sizes, i);
            return true;
        }
    return false;
}

static Sizes *begin_level(PlannerInfo *root)
{
    MemoryContext before = MemoryContextSwitchTo(planning->memory);
    Sizes *sizes = sizes_create(root, model);
    planning->roots = lappend(planning->roots, root);
    planning->sizes = lappend(planning->sizes, sizes);
    MemoryContextSwitchTo(before);
    return sizes;
}

static void set_rel_pathlist(PlannerInfo *root, RelOptInfo *rel, Index index, RangeTblEntry *entry)
{
    Sizes *sizes;
    if (!find_sizes(root, &sizes) && planning && (sizes = begin_level(root))) {
        paths_size_base_relations(sizes);
        paths_rebuild_scans(root, rel, entry);
    }
    if (sizes)
        paths_size_scans(sizes, rel);
    if (next_set_rel_pathlist)
        next_set_rel_pathlist(root, rel, index, entry);
}

static void set_join_pathlist(PlannerInfo *root, RelOptInfo *join, RelOptInfo *outer, RelOptInfo *inner, JoinType type,
                              JoinPathExtraData *extra)
{
    Sizes *sizes;
    if (find_sizes(root, &sizes) && sizes)
        paths_size_join(
            sizes, join,
            &(JoinInputs){outer, inner, extra->sjinfo->jointype == JOIN_INNER, extra->restrictlist, extra->sjinfo});
    if (next_set_join_pathlist)
        next_set_join_pathlist(root, join, outer, inner, type, extra);
}

/* The hook above is skipped for a join with a pseudoconstant clause. Such a clause sits at the top of its join tree. */
static void size_top_join(Sizes *sizes, RelOptInfo *top)
{
    ListCell *cell;
    foreach (cell, top->pathlist) {
        const JoinPath *path = lfirst(cell);
        if (!IsA(path, NestPath) && !IsA(path, HashPath) && !IsA(path, MergePath))
            continue;
        const RelOptInfo *outer = path->outerjoinpath->parent;
        const RelOptInfo *inner = path->innerjoinpath->parent;
        SpecialJoinInfo information = sizes_inner_join(outer, inner);
        paths_size_join(
            sizes, top,
            &(JoinInputs){outer, inner, path->jointype == JOIN_INNER, path->joinrestrictinfo, &information});
        return;
    }
}

static RelOptInfo *search_joins(PlannerInfo *root, int levels, List *relations)
{
    join_search_hook_type usual = enable_geqo && levels >= geqo_threshold ? geqo : standard_join_search;
    join_search_hook_type search = next_join_search ? next_join_search : usual;
    Sizes *sizes;
    find_sizes(root, &sizes);
    if (sizes && search == standard_join_search && search_applies(root))
        return search_inner_joins(sizes, levels, relations);
    RelOptInfo *top = search(root, levels, relations);
    if (sizes && root->hasPseudoConstantQuals)
        size_top_join(sizes, top);
    return top;
}

void _PG_init(void) // NOLINT(bugprone-reserved-identifier)
{
    settings_define();
    next_planner = planner_hook;
    planner_hook = plan;
    next_set_rel_pathlist = set_rel_pathlist_hook;
    set_rel_pathlist_hook = set_rel_pathlist;
    next_set_join_pathlist = set_join_pathlist_hook;
    set_join_pathlist_hook = set_join_pathlist;
    next_join_search = join_search_hook;
    join_search_hook = search_joins;
}
