#include "postgres/coverage.h"

#include <math.h>

#include "optimizer/optimizer.h"

#include "postgres/settings.h"

/* The covered members of an equivalence class. */
typedef struct {
    const EquivalenceClass *source;
    Relids relids;
    Index unique; /* a member whose column is unique, or 0 */
} CoveredClass;

static void free_query(void *query)
{
    sspn_query_free(query);
}

static bool create_query(Coverage *coverage)
{
    SspnError ignored;
    MemoryContextCallback *callback = palloc(sizeof *callback);
    coverage->translator.query = sspn_query_create(coverage->loaded->model, &ignored);
    *callback = (MemoryContextCallback){.func = free_query, .arg = coverage->translator.query};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, callback);
    return coverage->translator.query;
}

static void add_table(Coverage *coverage, int index)
{
    Translator *translator = &coverage->translator;
    const RangeTblEntry *entry = translator->root->simple_rte_array[index];
    RelOptInfo *rel = translator->root->simple_rel_array[index];
    CoveredTable *covered = rel ? tables_match(coverage->loaded, rel, entry) : NULL;
    SspnTable table;
    SspnError ignored;
    if (covered && (translator->query || create_query(coverage)) &&
        sspn_model_table(coverage->loaded->model, covered->table, &table) &&
        (covered->relation = sspn_query_add_table(translator->query, table.name, entry->eref->aliasname, &ignored)) >=
            0) {
        translator->tables[index] = covered;
        coverage->relids = bms_add_member(coverage->relids, index);
    } else if (rel && rel->reloptkind == RELOPT_BASEREL) {
        debug_notice("%s: not covered", entry->eref->aliasname);
    }
}

static void add_restrictions(Coverage *coverage, int index)
{
    PlannerInfo *root = coverage->translator.root;
    List *restrictions = root->simple_rel_array[index]->baserestrictinfo;
    List *leftover = NIL;
    ListCell *cell;
    foreach (cell, restrictions) {
        RestrictInfo *restriction = lfirst(cell);
        SspnError ignored;
        if (!sspn_query_add_filter(coverage->translator.query,
                                   clauses_filter(&coverage->translator, (Node *)restriction->clause), &ignored))
            leftover = lappend(leftover, restriction);
    }
    coverage->leftover[index] = clauselist_selectivity(root, leftover, 0, JOIN_INNER, NULL);
    debug_notice("%s: covered, with %d of %d conditions; growth %.3g", root->simple_rte_array[index]->eref->aliasname,
                 list_length(restrictions) - list_length(leftover), list_length(restrictions),
                 coverage->translator.tables[index]->growth);
}

/* Columns that all equal an unknown value have each been given PostgreSQL's selectivity; a join would count it again.
 */
static bool has_unknown_value(PlannerInfo *root, const EquivalenceClass *source)
{
    ListCell *cell;
    foreach (cell, source->ec_members) {
        const EquivalenceMember *member = lfirst(cell);
        if (member->em_is_const && !clauses_constant(root, (Node *)member->em_expr))
            return true;
    }
    return false;
}

static void add_class(Coverage *coverage, const EquivalenceClass *source)
{
    const Translator *translator = &coverage->translator;
    CoveredClass *covered = palloc0(sizeof *covered);
    const SspnColumn *first = NULL;
    int first_relation = 0;
    ListCell *cell;
    foreach (cell, source->ec_members) {
        const EquivalenceMember *member = lfirst(cell);
        Index index;
        SspnError ignored;
        const SspnColumn *column = clauses_column(translator, (Node *)member->em_expr, &index);
        /* Two columns of one table are equated by a restriction, which is a leftover. */
        if (!column || bms_is_member((int)index, covered->relids) ||
            (first && !sspn_query_add_join(translator->query, first_relation, first->name,
                                           translator->tables[index]->relation, column->name, &ignored)))
            continue;
        first_relation = first ? first_relation : translator->tables[index]->relation;
        first = first ? first : column;
        covered->relids = bms_add_member(covered->relids, (int)index);
        covered->unique = column->is_unique ? index : covered->unique;
    }
    covered->source = source;
    if (bms_membership(covered->relids) == BMS_MULTIPLE)
        coverage->classes = lappend(coverage->classes, covered);
}

Coverage *coverage_build(PlannerInfo *root, const LoadedModel *loaded)
{
    Coverage *coverage = palloc(sizeof *coverage);
    *coverage = (Coverage){.loaded = loaded,
                           .translator = {root, NULL, palloc0(root->simple_rel_array_size * sizeof(CoveredTable *))},
                           .leftover = palloc0(root->simple_rel_array_size * sizeof(Selectivity))};
    for (int index = 1; index < root->simple_rel_array_size; index++)
        add_table(coverage, index);
    if (!coverage->relids)
        return NULL;
    for (int index = -1; (index = bms_next_member(coverage->relids, index)) >= 0;)
        add_restrictions(coverage, index);
    ListCell *cell;
    foreach (cell, root->eq_classes) {
        const EquivalenceClass *source = lfirst(cell);
        if (list_length(source->ec_members) > 1 && !source->ec_has_volatile && !source->ec_broken &&
            !has_unknown_value(root, source))
            add_class(coverage, source);
    }
    return coverage;
}

Relids coverage_inner_part(const Coverage *coverage, Relids relids)
{
    Relids part = bms_intersect(relids, coverage->relids);
    ListCell *cell;
    foreach (cell, coverage->translator.root->join_info_list) {
        const SpecialJoinInfo *join = lfirst(cell);
        if (!bms_is_subset(relids, join->syn_righthand))
            part = bms_del_members(part, join->syn_righthand);
        if (join->jointype == JOIN_FULL && !bms_is_subset(relids, join->syn_lefthand))
            part = bms_del_members(part, join->syn_lefthand);
    }
    return part;
}

/* Every table scales a join, but when a unique column grows, the rows that refer to it spread over more keys. */
static double growth_of(const Coverage *coverage, Relids relids)
{
    CoveredTable *const *tables = coverage->translator.tables;
    double growth = 1;
    for (int index = -1; (index = bms_next_member(relids, index)) >= 0;)
        growth *= tables[index]->growth;
    ListCell *cell;
    foreach (cell, coverage->classes) {
        const CoveredClass *covered = lfirst(cell);
        if (covered->unique && tables[covered->unique]->growth > 1)
            growth /= pow(tables[covered->unique]->growth,
                          Max(bms_num_members(bms_intersect(covered->relids, relids)) - 1, 0));
    }
    return growth;
}

bool coverage_estimate(const Coverage *coverage, Relids relids, double *rows)
{
    uint64 relations = 0;
    for (int index = -1; (index = bms_next_member(relids, index)) >= 0;)
        relations |= UINT64CONST(1) << coverage->translator.tables[index]->relation;
    SspnEstimate estimate = {.rows = 1};
    SspnError error;
    if (relations && !sspn_estimate_subquery(coverage->loaded->estimator, coverage->translator.query, relations,
                                             &estimate, &error)) {
        debug_notice("%s", error.message);
        return false;
    }
    *rows = estimate.rows * growth_of(coverage, relids);
    return true;
}

bool coverage_has_clause(const Coverage *coverage, const RestrictInfo *clause, Relids left, Relids right)
{
    ListCell *cell;
    foreach (cell, coverage->classes) {
        const CoveredClass *covered = lfirst(cell);
        if (clause->parent_ec == covered->source)
            return bms_overlap(covered->relids, left) && bms_overlap(covered->relids, right);
    }
    return false;
}
