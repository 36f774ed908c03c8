#include "spn/network.h"

#include "base/vector.h"

enum { MAX_PRODUCTS = 1 << 24 };

bool network_allocate_columns(Arena *arena, Network *network, int column_count)
{
    network->column_count = column_count;
    network->columns = NEW(arena, ColumnLeaves, column_count);
    network->dictionaries = NEW(arena, const Dictionary *, column_count);
    if (!network->columns || !network->dictionaries)
        return false;
    for (int column = 0; column < column_count; column++)
        network->dictionaries[column] = &network->columns[column].dictionary;
    return true;
}

static void encode_leaf_set(Bytes *out, LeafSet leaves)
{
    encode_number(out, leaves.count);
    ENCODE_ARRAY(out, leaves.products, leaves.count, ARRAY_RISING);
}

static void decode_leaf_set(Decoder *in, const Network *network, LeafSet *leaves)
{
    leaves->count = (uint32_t)decode_number(in, MAX_LEAVES);
    leaves->products = DECODE_ARRAY(in, uint32_t, leaves->count, ARRAY_RISING);
    for (uint32_t leaf = 0; decode_ok(in) && leaf < leaves->count; leaf++)
        decode_require(in,
                       leaves->products[leaf] < network->product_count &&
                           (!leaf || leaves->products[leaf - 1] < leaves->products[leaf]),
                       "a leaf has no place in the network");
}

void network_encode_nodes(Bytes *out, const Network *network)
{
    encode_number(out, network->product_count);
    ENCODE_ARRAY(out, network->rows, network->product_count, ARRAY_PLAIN);
    encode_number(out, network->sum_count);
    for (const SumNode *sum = network->sums; sum < network->sums + network->sum_count; sum++) {
        encode_number(out, sum->parent);
        encode_number(out, sum->child_count);
        encode_number(out, sum->holds_keys);
    }
    encode_leaf_set(out, network->key_leaves);
}

void network_decode_nodes(Decoder *in, Network *network)
{
    network->product_count = (uint32_t)decode_number(in, MAX_PRODUCTS);
    network->rows = DECODE_ARRAY(in, uint32_t, network->product_count, ARRAY_PLAIN);
    if (network->rows)
        decode_require(in, network->product_count && array_maximum(network->rows, network->product_count) <= MAX_ROWS,
                       "its nodes are malformed");
    network->sum_count = decode_count(in, MAX_PRODUCTS);
    network->sums = DECODE_NEW(in, SumNode, network->sum_count);
    uint32_t next = 1;
    for (uint32_t i = 0; decode_ok(in) && i < network->sum_count; i++) {
        SumNode *sum = &network->sums[i];
        sum->parent = (uint32_t)decode_number(in, next - 1);
        sum->first_child = next;
        sum->child_count = (uint32_t)decode_number(in, network->product_count - next);
        sum->holds_keys = decode_number(in, 1);
        next += sum->child_count;
    }
    decode_leaf_set(in, network, &network->key_leaves);
    decode_require(in, next == network->product_count && network->key_leaves.count, "its nodes do not form a tree");
}

void network_encode_column(Bytes *out, const ColumnLeaves *column)
{
    dictionary_encode(out, &column->dictionary);
    encode_leaf_set(out, column->leaves);
    if (!column->leaves.count)
        return;
    encode_number(out, column->count_mins != NULL);
    for (uint32_t leaf = 0; column->count_mins && leaf < column->leaves.count; leaf++)
        count_min_encode(out, &column->count_mins[leaf]);
    if (!column->count_mins)
        histogram_encode(out, &column->histogram);
}

void network_decode_column(Decoder *in, const Network *network, ValueType type, ColumnLeaves *column)
{
    dictionary_decode(in, type, &column->dictionary);
    decode_leaf_set(in, network, &column->leaves);
    if (column->leaves.count && !decode_number(in, 1)) {
        column->histogram =
            (Histogram){.leaf_count = column->leaves.count, .slot_count = dictionary_slot_count(&column->dictionary)};
        histogram_decode(in, &column->histogram);
        return;
    }
    decode_require(in, !column->dictionary.gap_sizes, "only a histogram can have an abridged dictionary");
    if (column->leaves.count)
        column->count_mins = DECODE_NEW(in, CountMin, column->leaves.count);
    for (uint32_t leaf = 0; decode_ok(in) && leaf < column->leaves.count; leaf++)
        count_min_decode(in, &column->count_mins[leaf]);
}
