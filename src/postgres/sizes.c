#include "postgres/sizes.h"

#include "optimizer/optimizer.h"

#include "postgres/injection.h"
#include "postgres/settings.h"

typedef struct {
    Relids relids;
    bool is_injected, is_modelled, is_decided, is_ours;
    double injected, modelled, decided;
} Known;

static Known *find(Sizes *sizes, Relids relids)
{
    bool found;
    Known *known = hash_search(sizes->known, &relids, HASH_ENTER, &found);
    if (!found) {
        MemoryContext before = MemoryContextSwitchTo(sizes->memory);
        *known = (Known){.relids = bms_copy(relids)};
        MemoryContextSwitchTo(before);
    }
    return known;
}

SpecialJoinInfo sizes_inner_join(const RelOptInfo *outer, const RelOptInfo *inner)
{
    return (SpecialJoinInfo){.type = T_SpecialJoinInfo,
                             .jointype = JOIN_INNER,
                             .min_lefthand = outer->relids,
                             .min_righthand = inner->relids,
                             .syn_lefthand = outer->relids,
                             .syn_righthand = inner->relids};
}

Sizes *sizes_create(PlannerInfo *root, const LoadedModel *loaded)
{
    Coverage *coverage = loaded ? coverage_build(root, loaded) : NULL;
    List *injected = injection_bind(root, settings.rows);
    if (!coverage && !injected)
        return NULL;
    HASHCTL control = {.keysize = sizeof(Relids),
                       .entrysize = sizeof(Known),
                       .hash = bitmap_hash,
                       .match = bitmap_match,
                       .hcxt = CurrentMemoryContext};
    Sizes *sizes = palloc(sizeof *sizes);
    *sizes = (Sizes){root, CurrentMemoryContext, coverage,
                     hash_create("sspn sizes", 32, &control, HASH_ELEM | HASH_FUNCTION | HASH_COMPARE | HASH_CONTEXT)};
    ListCell *cell;
    foreach (cell, injected) {
        const Injected *entry = lfirst(cell);
        Known *known = find(sizes, entry->relids);
        known->is_injected = true;
        known->injected = entry->rows;
    }
    return sizes;
}

static bool modelled_rows(Sizes *sizes, Relids covered, double *rows)
{
    Known *known = find(sizes, covered);
    known->is_modelled = known->is_modelled || coverage_estimate(sizes->coverage, covered, &known->modelled);
    *rows = known->modelled;
    return known->is_modelled;
}

bool sizes_of_set(Sizes *sizes, Relids relids, double *rows)
{
    const Known *known = find(sizes, relids);
    *rows = known->injected;
    if (known->is_injected)
        return true;
    if (!sizes->coverage || !bms_equal(coverage_inner_part(sizes->coverage, relids), relids) ||
        !modelled_rows(sizes, relids, rows))
        return false;
    for (int index = -1; (index = bms_next_member(relids, index)) >= 0;)
        *rows *= sizes->coverage->leftover[index];
    return true;
}

/* An input has some factor beyond the model's rows for its covered part: from leftover conditions, other tables and
 * other kinds of join. The join is the model's rows for both parts, times both factors and its own leftover clauses. */
static bool combine(Sizes *sizes, const RelOptInfo *join, const JoinInputs *inputs, double *rows)
{
    const Coverage *coverage = sizes->coverage;
    Relids whole = coverage_inner_part(coverage, join->relids);
    Relids outer = coverage_inner_part(coverage, inputs->outer->relids);
    Relids inner = coverage_inner_part(coverage, inputs->inner->relids);
    double outer_rows;
    double inner_rows;
    if (bms_is_empty(outer) || bms_is_empty(inner) || !bms_equal(whole, bms_union(outer, inner)) ||
        !modelled_rows(sizes, whole, rows) || !modelled_rows(sizes, outer, &outer_rows) ||
        !modelled_rows(sizes, inner, &inner_rows))
        return false;
    List *leftover = NIL;
    ListCell *cell;
    foreach (cell, inputs->clauses)
        if (!coverage_has_clause(coverage, lfirst(cell), outer, inner))
            leftover = lappend(leftover, lfirst(cell));
    *rows *= inputs->outer->rows / clamp_row_est(outer_rows) * inputs->inner->rows / clamp_row_est(inner_rows) *
             clauselist_selectivity(sizes->root, leftover, 0, JOIN_INNER, inputs->information);
    return true;
}

static void describe(const Sizes *sizes, const RelOptInfo *join, const Known *known)
{
    StringInfoData names;
    initStringInfo(&names);
    for (int index = -1; (index = bms_next_member(join->relids, index)) >= 0;)
        appendStringInfo(&names, "%s%s", names.len ? ", " : "", sizes->root->simple_rte_array[index]->eref->aliasname);
    debug_notice("%s: %.0f rows, from %s", names.data, known->is_ours ? clamp_row_est(known->decided) : join->rows,
                 known->is_injected ? "sspn.rows"
                 : known->is_ours   ? "the model"
                                    : "PostgreSQL");
}

bool sizes_of_join(Sizes *sizes, const RelOptInfo *join, const JoinInputs *inputs, double *rows)
{
    Known *known = find(sizes, join->relids);
    if (!known->is_decided) {
        known->decided = known->injected;
        known->is_ours = known->is_injected ||
                         (sizes->coverage && inputs->is_inner && combine(sizes, join, inputs, &known->decided));
        known->is_decided = true;
        if (settings.debug)
            describe(sizes, join, known);
    }
    *rows = known->decided;
    return known->is_ours;
}
