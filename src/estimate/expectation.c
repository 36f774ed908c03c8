/* Expected counts. A selection is the share of each leaf's rows that pass. A message is the mean number of rows per
 * key in each bin, and within a bin messages are taken to be independent, so a join multiplies them. */
#include "base/vector.h"
#include "estimate/algebra.h"
#include "spn/inference.h"

static const void *select_rows(Arena *arena, Arena *scratch, const Network *network, Boxes boxes)
{
    float *weights = NEW(arena, float, network->key_leaves.count);
    for (int box = 0; weights && box < boxes.count; box++)
        if (!inference_add_weights(scratch, network, boxes.items[box], PRODUCT_MULTIPLIES, weights))
            return NULL;
    return weights;
}

static double count_rows(const Network *network, const void *selection)
{
    const float *weights = selection;
    double sums[4] = {0}; /* so that additions do not wait for each other */
    for (uint32_t leaf = 0; leaf < network->key_leaves.count; leaf++)
        sums[leaf % LENGTH(sums)] += (double)weights[leaf] * network->rows[network->key_leaves.products[leaf]];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static const void *select_keys(Arena *arena, const BinnedDomain *domain, Box box)
{
    float *product = NULL;
    for (const Constraint *constraint = box.constraints; constraint < box.constraints + box.count; constraint++) {
        float *shares =
            histogram_shares(arena, &domain->histograms[constraint->column], constraint->spans, domain->sizes);
        if (!shares)
            return NULL;
        if (product)
            vector_multiply(shares, shares, product, domain->bin_count);
        product = shares;
    }
    return product;
}

/* Folds the inflows into the leaves' weights, as if keys were independent within a leaf. */
static const float *absorb_inflows(Arena *scratch, const Sending *sending)
{
    float *weights = COPY(scratch, float, sending->selection, sending->table->network.key_leaves.count);
    for (int i = 0; weights && i < sending->inflow_count; i++)
        bin_counts_average(&sending->table->bin_leaves.keys[sending->inflows[i].key].counts,
                           sending->inflows[i].message, weights);
    return weights;
}

static const void *send(Arena *arena, Arena *scratch, const Sending *sending)
{
    const BinLeaves *leaves = &sending->table->bin_leaves;
    const BinnedKey *key = &leaves->keys[sending->key];
    uint32_t bin_count = sending->domain->bin_count;
    bool by_tuples = sending->inflow_count && leaves->has_tuples;
    float *rows = RESERVE(arena, float, bin_count);
    const float *weights = sending->inflow_count && !by_tuples ? absorb_inflows(scratch, sending) : sending->selection;
    if (!rows || !weights)
        return NULL;
    if (by_tuples) {
        BinFactors factors[2 * MAX_KEYS];
        for (int i = 0; i < sending->inflow_count; i++)
            factors[i] = (BinFactors){sending->inflows[i].key, sending->inflows[i].message};
        vector_fill(rows, 0, bin_count);
        bin_counts_pass(&leaves->tuples, weights, factors, sending->inflow_count, sending->key, rows);
    } else {
        bin_counts_blend(&key->counts, key->totals, bin_count, weights, rows);
    }
    vector_multiply_finite(rows, rows, sending->domain->shares, bin_count);
    rows[0] = sending->keeps_null ? rows[0] : 0;
    return rows;
}

static const void *meet(Arena *arena, const BinnedDomain *domain, const void *const *messages, int count)
{
    float *product = RESERVE(arena, float, domain->bin_count);
    for (int i = 1; product && i < count; i++)
        vector_multiply_finite(product, i == 1 ? messages[0] : product, messages[i], domain->bin_count);
    return product;
}

static double total(const BinnedDomain *domain, const void *message)
{
    return vector_dot(message, domain->float_sizes, domain->bin_count);
}

const Algebra EXPECTATION = {GAPS_ESTIMATED, select_rows, count_rows, select_keys, send, meet, total, false};
