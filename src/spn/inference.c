#include "spn/inference.h"

#include <math.h>

#include "base/vector.h"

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
    const uint32_t *rows = leaf_rows(scratch, network, column->leaves);
    if (!rows || !column->count_mins)
        return rows ? histogram_shares(scratch, &column->histogram, constraint.spans, rows) : NULL;
    float *shares = RESERVE(scratch, float, column->leaves.count);
    for (uint32_t leaf = 0; shares && leaf < column->leaves.count; leaf++)
        shares[leaf] =
            (float)fmin(count_min_count(&column->count_mins[leaf], constraint.spans) / MAX(rows[leaf], 1), 1);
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
    for (uint32_t index = network->sum_count; index--;) {
        const SumNode *sum = &network->sums[index];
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

static bool cap_by_leaves(Arena *scratch, const ColumnLeaves *column, Spans spans, uint32_t *caps)
{
    uint32_t *rows = RESERVE(scratch, uint32_t, column->leaves.count);
    if (rows && !column->count_mins)
        histogram_count(&column->histogram, spans, rows, NULL);
    for (uint32_t leaf = 0; rows && leaf < column->leaves.count; leaf++) {
        uint32_t *cap = &caps[column->leaves.products[leaf]];
        *cap = column->count_mins ? (uint32_t)fmin(count_min_count(&column->count_mins[leaf], spans), *cap)
                                  : MIN(rows[leaf], *cap);
    }
    return rows;
}

/* The same pass as for weights, in rows: a product can pass no more than any one of its parts lets through. */
bool inference_add_caps(Arena *scratch, const Network *network, Box box, uint32_t *caps)
{
    uint32_t *most = COPY(scratch, uint32_t, network->rows, network->product_count);
    for (int i = 0; most && i < box.count; i++)
        if (!cap_by_leaves(scratch, &network->columns[box.constraints[i].column], box.constraints[i].spans, most))
            return false;
    if (!most)
        return false;
    for (uint32_t index = network->sum_count; index--;) {
        const SumNode *sum = &network->sums[index];
        uint64_t rows = 0;
        for (uint32_t child = sum->first_child; child < sum->first_child + sum->child_count; child++)
            rows += most[child];
        most[sum->parent] = (uint32_t)MIN(most[sum->parent], rows);
    }
    for (const SumNode *sum = network->sums; sum < network->sums + network->sum_count; sum++)
        for (uint32_t child = sum->first_child; child < sum->first_child + sum->child_count; child++)
            most[child] = MIN(most[child], most[sum->parent]);
    for (uint32_t leaf = 0; leaf < network->key_leaves.count; leaf++) {
        uint32_t product = network->key_leaves.products[leaf];
        caps[leaf] += MIN(most[product], network->rows[product] - caps[leaf]);
    }
    return true;
}
