#include "spn/key_leaves.h"

#include "base/vector.h"

void key_leaves_add(const KeyLeaves *keys, uint32_t leaf, double weight, const uint8_t *mask,
                    const uint32_t *tuple_of_entry, double *frequencies)
{
    for (size_t entry = keys->starts[leaf], end = keys->starts[leaf + 1]; weight > 0 && entry < end; entry++)
        if (!mask || mask[entry])
            frequencies[tuple_of_entry ? tuple_of_entry[entry] : 0] += weight * keys->counts[entry];
}

void key_leaves_encode(Bytes *out, const Table *table, const Network *network, const KeyLeaves *leaves)
{
    encode_number(out, leaves->entry_count);
    ENCODE_ARRAY(out, leaves->starts, network->key_leaves.count + 1, ARRAY_RISING);
    ENCODE_ARRAY(out, leaves->counts, leaves->entry_count, ARRAY_PLAIN);
    ArrayOrder order = ARRAY_RISING; /* a leaf's tuples are sorted by their first column */
    for (int column = 0; column < table->column_count; column++)
        if (table_key_of_column(table, column) != NONE) {
            ENCODE_ARRAY(out, leaves->columns[column].codes, leaves->entry_count, order);
            order = ARRAY_PLAIN;
        }
}

void key_leaves_decode(Decoder *in, const Table *table, const Network *network, KeyLeaves *leaves)
{
    leaves->entry_count = (uint32_t)decode_number(in, table->row_count);
    leaves->starts = DECODE_ARRAY(in, uint32_t, network->key_leaves.count + 1, ARRAY_RISING);
    leaves->counts = DECODE_ARRAY(in, uint32_t, leaves->entry_count, ARRAY_PLAIN);
    leaves->columns = DECODE_NEW(in, ColumnData, table->column_count);
    if (decode_ok(in))
        decode_require(in, offsets_are_valid(leaves->starts, network->key_leaves.count, leaves->entry_count),
                       "the key leaves are malformed");
    ArrayOrder order = ARRAY_RISING;
    for (int column = 0; decode_ok(in) && column < table->column_count; column++) {
        bool is_key = table_key_of_column(table, column) != NONE;
        if (!decode_require(in, is_key == !network->columns[column].leaves.count,
                            "a column has the wrong kind of leaf") ||
            !is_key)
            continue;
        ColumnData *data = &leaves->columns[column];
        *data =
            (ColumnData){network->columns[column].dictionary, DECODE_ARRAY(in, uint32_t, leaves->entry_count, order)};
        if (data->codes)
            decode_require(in, array_maximum(data->codes, leaves->entry_count) <= data->dictionary.count,
                           "a key is not in its dictionary");
        order = ARRAY_PLAIN;
    }
}
