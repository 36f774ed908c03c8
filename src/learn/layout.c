#include "learn/layout.h"

static void count_nodes(const Cluster *cluster, Network *network)
{
    network->product_count++;
    network->sum_count += (uint32_t)cluster->split_count;
    for (int split = 0; split < cluster->split_count; split++)
        for (uint32_t child = 0; child < cluster->splits[split].count; child++)
            count_nodes(&cluster->splits[split].clusters[child], network);
}

/* Breadth first, so that each sum's children are consecutive. */
static void number_nodes(const Cluster *root, Network *network, const Cluster **order)
{
    uint32_t placed = 1;
    SumNode *sum = network->sums;
    order[0] = root;
    for (uint32_t product = 0; product < placed; product++) {
        const Cluster *cluster = order[product];
        network->rows[product] = cluster->row_count;
        for (int i = 0; i < cluster->split_count; i++) {
            const Split *split = &cluster->splits[i];
            *sum++ = (SumNode){product, placed, split->count, split->holds_keys};
            for (uint32_t child = 0; child < split->count; child++)
                order[placed++] = &split->clusters[child];
        }
    }
}

/* A `column` of NONE stands for the key leaf. */
static bool has_leaf(const Cluster *cluster, int column)
{
    for (int i = 0; i < cluster->column_count; i++)
        if (cluster->columns[i] == column)
            return true;
    return column == NONE && cluster->has_key_leaf;
}

static bool list_leaves(Arena *arena, Arena *scratch, const Network *network, const Cluster **order, int column,
                        LeafSet *set, ClusterList *list, Error *error)
{
    uint32_t *products = RESERVE(scratch, uint32_t, network->product_count);
    *list = (ClusterList){0, RESERVE(scratch, const Cluster *, network->product_count)};
    if (!products || !list->items)
        return error_memory(error);
    for (uint32_t product = 0; product < network->product_count; product++)
        if (has_leaf(order[product], column)) {
            products[list->count] = product;
            list->items[list->count++] = order[product];
        }
    if (list->count > MAX_LEAVES)
        return error_set(error, "%u clusters are more than the limit of %d; raise --cluster-threshold", list->count,
                         MAX_LEAVES);
    *set = (LeafSet){list->count, COPY(arena, uint32_t, products, list->count)};
    return set->products || error_memory(error);
}

bool layout_network(Arena *arena, Arena *scratch, const Table *table, const Cluster *root, bool key_columns_have_leaves,
                    Network *network, Layout *layout, Error *error)
{
    *network = (Network){0};
    count_nodes(root, network);
    const Cluster **order = NEW(scratch, const Cluster *, network->product_count);
    network->rows = NEW(arena, uint32_t, network->product_count);
    network->sums = NEW(arena, SumNode, network->sum_count);
    layout->column_leaves = NEW(scratch, ClusterList, table->column_count);
    if (!order || !network->rows || !network->sums || !layout->column_leaves ||
        !network_allocate_columns(arena, network, table->column_count))
        return error_memory(error);
    number_nodes(root, network, order);
    bool ok = list_leaves(arena, scratch, network, order, NONE, &network->key_leaves, &layout->key_leaves, error);
    for (int column = 0; ok && column < table->column_count; column++) {
        bool beside_keys = key_columns_have_leaves && table_key_of_column(table, column) != NONE;
        ok = list_leaves(arena, scratch, network, order, beside_keys ? NONE : column, &network->columns[column].leaves,
                         &layout->column_leaves[column], error);
    }
    return ok || error_prefix(error, "table \"%s\"", table->name);
}
