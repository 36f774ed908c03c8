/* Upper bounds; docs/method.md has the argument. A selection is the most rows of each leaf that can pass. A message
 * bounds, for each bin, both the rows of all its keys together and those of any one key. */
#include "estimate/algebra.h"
#include "spn/inference.h"

typedef struct {
    double sum, peak;
} Limit;

static const void *select_rows(Arena *arena, Arena *scratch, const Network *network, Boxes boxes)
{
    uint32_t *caps = NEW(arena, uint32_t, network->key_leaves.count);
    for (int box = 0; caps && box < boxes.count; box++)
        if (!inference_add_caps(scratch, network, boxes.items[box], caps))
            return NULL;
    return caps;
}

static double count_rows(const Network *network, const void *selection)
{
    const uint32_t *caps = selection;
    double rows = 0;
    for (uint32_t leaf = 0; leaf < network->key_leaves.count; leaf++)
        rows += caps[leaf];
    return rows;
}

static const void *select_keys(Arena *arena, const BinnedDomain *domain, Box box)
{
    Limit *limits = RESERVE(arena, Limit, domain->bin_count);
    uint32_t *passing = RESERVE(arena, uint32_t, domain->bin_count);
    if (!limits || !passing)
        return NULL;
    for (int i = 0; i < box.count; i++) {
        histogram_count(&domain->histograms[box.constraints[i].column], box.constraints[i].spans, passing, NULL);
        for (uint32_t bin = 0; bin < domain->bin_count; bin++) {
            double keys = i ? MIN(limits[bin].sum, passing[bin]) : passing[bin];
            limits[bin] = (Limit){keys, MIN(keys, 1)};
        }
    }
    return limits;
}

/* The most partners that any row of the leaf can have, when its keys are known only one by one. */
static double leaf_partners(const Sending *sending, uint32_t leaf)
{
    double product = 1;
    for (const Inflow *inflow = sending->inflows; inflow < sending->inflows + sending->inflow_count; inflow++) {
        const BinCounts *counts = &sending->table->bin_leaves.keys[inflow->key].counts;
        const Limit *limits = inflow->message;
        double most = 0;
        for (uint32_t entry = counts->starts[leaf]; entry < counts->starts[leaf + 1]; entry++)
            most = MAX(most, limits[counts->bins[0][entry]].peak);
        product *= most;
    }
    return product;
}

/* Leaves each bin's sum, and in its peak the most partners of any one row. */
static void add_entries(const Sending *sending, Limit *limits)
{
    const BinLeaves *leaves = &sending->table->bin_leaves;
    const uint32_t *caps = sending->selection;
    bool by_tuples = sending->inflow_count && leaves->has_tuples;
    const BinCounts *counts = by_tuples ? &leaves->tuples : &leaves->keys[sending->key].counts;
    const uint16_t *bins = counts->bins[by_tuples ? sending->key : 0];
    for (uint32_t leaf = 0; leaf < counts->leaf_count; leaf++) {
        double common = caps[leaf] && !by_tuples ? leaf_partners(sending, leaf) : 1;
        for (uint32_t entry = counts->starts[leaf]; caps[leaf] && entry < counts->starts[leaf + 1]; entry++) {
            double partners = common;
            for (int i = 0; by_tuples && i < sending->inflow_count; i++)
                partners *=
                    ((const Limit *)sending->inflows[i].message)[counts->bins[sending->inflows[i].key][entry]].peak;
            Limit *limit = &limits[bins[entry]];
            limit->sum += partners * MIN(counts->counts[entry], caps[leaf]);
            limit->peak = MAX(limit->peak, partners);
        }
    }
}

static const void *send(Arena *arena, Arena *scratch, const Sending *sending)
{
    (void)scratch;
    const uint32_t *max_degrees = sending->table->bin_leaves.keys[sending->key].max_degrees;
    Limit *limits = NEW(arena, Limit, sending->domain->bin_count);
    if (!limits)
        return NULL;
    add_entries(sending, limits);
    for (uint32_t bin = 0; bin < sending->domain->bin_count; bin++)
        limits[bin].peak = MIN(limits[bin].sum, limits[bin].peak * max_degrees[bin]);
    if (!sending->keeps_null)
        limits[0] = (Limit){0, 0};
    return limits;
}

static const void *meet(Arena *arena, const BinnedDomain *domain, const void *const *messages, int count)
{
    Limit *joined = COPY(arena, Limit, messages[0], domain->bin_count);
    for (int i = 1; joined && i < count; i++) {
        const Limit *other = messages[i];
        for (uint32_t bin = 0; bin < domain->bin_count; bin++) {
            Limit own = joined[bin];
            joined[bin] =
                (Limit){MIN(own.sum * other[bin].peak, own.peak * other[bin].sum), own.peak * other[bin].peak};
        }
    }
    return joined;
}

static double total(const BinnedDomain *domain, const void *message)
{
    const Limit *limits = message;
    double rows = 0;
    for (uint32_t bin = 0; bin < domain->bin_count; bin++)
        rows += limits[bin].sum;
    return rows;
}

const Algebra UPPER_BOUND = {GAPS_INCLUDED, select_rows, count_rows, select_keys, send, meet, total, true};
