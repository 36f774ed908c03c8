#include "spn/inference.h"

#include "base/vector.h"

/* A leaf that passes whole gets exactly 1, which lets callers skip it. */
VECTORISED static void divide_by_rows(float *restrict shares, const uint32_t *restrict whole,
                                      const uint32_t *restrict rows, size_t count)
{
    for (size_t leaf = 0; leaf < count; leaf++) {
        float share = ((float)whole[leaf] + shares[leaf]) / (float)MAX(rows[leaf], 1);
        shares[leaf] = MIN(share, 1);
    }
}

static const uint32_t *leaf_rows(Arena *scratch, const Network *network, LeafSet leaves)
{
    if (leaves_are_consecutive(leaves))
        return network->rows + leaves.products[0];
    uint32_t *rows = RESERVE(scratch, uint32_t, leaves.count);
    for (uint32_t leaf = 0; rows && leaf < leaves.count; leaf++)
        rows[leaf] = network->rows[leaves.products[leaf]];
    return rows;
}

static float *leaf_selectivities(Arena *scratch, const Network *network, Constraint constraint)
{
    const ColumnLeaves *column = &network->columns[constraint.column];
    uint32_t count = column->leaves.count;
    float *shares = NEW(scratch, float, count);
    uint32_t *whole = RESERVE(scratch, uint32_t, count);
    const uint32_t *rows = leaf_rows(scratch, network, column->leaves);
    if (!shares || !whole || !rows)
        return NULL;
    for (uint32_t leaf = 0; column->count_mins && leaf < count; leaf++) {
        double estimate = count_min_count(&column->count_mins[leaf], constraint.spans);
        whole[leaf] = (uint32_t)MIN(estimate, rows[leaf]);
    }
    if (!column->count_mins)
        histogram_count(&column->histogram, constraint.spans, whole, shares);
    divide_by_rows(shares, whole, rows, count);
    return shares;
}

static float combine(ProductRule rule, float a, float b)
{
    return rule == PRODUCT_MULTIPLIES ? a * b : MIN(a, b);
}

static void apply_leaves(LeafSet leaves, const float *shares, ProductRule rule, float *factors)
{
    float *first = factors + leaves.products[0];
    if (!leaves_are_consecutive(leaves))
        for (uint32_t leaf = 0; leaf < leaves.count; leaf++)
            factors[leaves.products[leaf]] = combine(rule, factors[leaves.products[leaf]], shares[leaf]);
    else if (rule == PRODUCT_MULTIPLIES)
        vector_multiply(first, first, shares, leaves.count);
    else
        vector_minimum(first, shares, leaves.count);
}

/* A sum without keys below it is a selectivity to its parent; a sum with keys hands its parent's factor down. */
static void propagate(const Network *network, ProductRule rule, float *factors)
{
    for (const SumNode *sum = network->sums + network->sum_count; sum-- > network->sums;) {
        if (sum->holds_keys)
            continue;
        double rows = 0;
        for (uint32_t child = sum->first_child; child < sum->first_child + sum->child_count; child++)
            rows += (double)network->rows[child] * factors[child];
        factors[sum->parent] = combine(rule, factors[sum->parent], (float)(rows / MAX(network->rows[sum->parent], 1)));
    }
    for (const SumNode *sum = network->sums; sum < network->sums + network->sum_count; sum++)
        if (sum->holds_keys && factors[sum->parent] != 1)
            vector_scale(factors + sum->first_child, factors[sum->parent], sum->child_count);
}

bool inference_add_weights(Arena *scratch, const Network *network, Box box, ProductRule rule, float *weights)
{
    float *factors = RESERVE(scratch, float, network->product_count);
    if (!factors)
        return false;
    vector_fill(factors, 1, network->product_count);
    for (const Constraint *constraint = box.constraints; constraint < box.constraints + box.count; constraint++) {
        LeafSet leaves = network->columns[constraint->column].leaves;
        if (!leaves.count)
            continue;
        const float *shares = leaf_selectivities(scratch, network, *constraint);
        if (!shares)
            return false;
        apply_leaves(leaves, shares, rule, factors);
    }
    propagate(network, rule, factors);
    LeafSet keys = network->key_leaves;
    if (leaves_are_consecutive(keys))
        vector_add(weights, factors + keys.products[0], keys.count);
    else
        for (uint32_t leaf = 0; leaf < keys.count; leaf++)
            weights[leaf] += factors[keys.products[leaf]];
    return true;
}
