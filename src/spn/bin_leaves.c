#include "spn/bin_leaves.h"

void binned_domain_encode(Bytes *out, const BinnedDomain *domain)
{
    encode_number(out, domain->bin_count);
    ENCODE_ARRAY(out, domain->sizes, domain->bin_count, ARRAY_PLAIN);
    for (int part = 0; part < domain->width; part++) {
        dictionary_encode(out, &domain->dictionaries[part]);
        histogram_encode(out, &domain->histograms[part]);
    }
}

void binned_domain_decode(Decoder *in, const Table *table, const Key *key, BinnedDomain *domain)
{
    domain->bin_count = (uint32_t)decode_number(in, MAX_BINS);
    domain->width = key->width;
    domain->sizes = DECODE_ARRAY(in, uint32_t, domain->bin_count, ARRAY_PLAIN);
    domain->shares = DECODE_NEW(in, float, domain->bin_count);
    domain->float_sizes = DECODE_NEW(in, float, domain->bin_count);
    for (uint32_t bin = 0; decode_ok(in) && bin < domain->bin_count; bin++) {
        domain->float_sizes[bin] = (float)MAX(domain->sizes[bin], 1);
        domain->shares[bin] = 1.0F / domain->float_sizes[bin];
    }
    for (int part = 0; decode_ok(in) && part < domain->width; part++) {
        dictionary_decode(in, table->columns[key->columns[part]].type, &domain->dictionaries[part]);
        domain->histograms[part] = (Histogram){.leaf_count = domain->bin_count,
                                               .slot_count = dictionary_slot_count(&domain->dictionaries[part])};
        histogram_decode(in, &domain->histograms[part]);
    }
}

void bin_leaves_encode(Bytes *out, const Table *table, const BinnedDomain *domains, const BinLeaves *leaves)
{
    for (int key = 0; key < table->key_count; key++) {
        uint32_t bin_count = domains[table->keys[key].domain].bin_count;
        bin_counts_encode(out, &leaves->keys[key].counts);
        ENCODE_ARRAY(out, leaves->keys[key].rows, bin_count, ARRAY_PLAIN);
        ENCODE_ARRAY(out, leaves->keys[key].max_degrees, bin_count, ARRAY_PLAIN);
    }
    encode_number(out, leaves->has_tuples);
    if (leaves->has_tuples)
        bin_counts_encode(out, &leaves->tuples);
}

static void decode_key(Decoder *in, uint32_t leaf_count, uint32_t bin_count, BinnedKey *key)
{
    key->counts = (BinCounts){.leaf_count = leaf_count, .width = 1};
    bin_counts_decode(in, &bin_count, &key->counts);
    key->rows = DECODE_ARRAY(in, uint32_t, bin_count, ARRAY_PLAIN);
    key->max_degrees = DECODE_ARRAY(in, uint32_t, bin_count, ARRAY_PLAIN);
    key->totals = DECODE_NEW(in, float, bin_count);
    for (uint32_t bin = 0; decode_ok(in) && bin < bin_count; bin++)
        key->totals[bin] = (float)key->rows[bin];
}

void bin_leaves_decode(Decoder *in, const Table *table, const Network *network, const BinnedDomain *domains,
                       BinLeaves *leaves)
{
    uint32_t bin_counts[MAX_KEYS];
    for (int column = 0; column < table->column_count; column++)
        decode_require(in, network->columns[column].leaves.count, "a column has no leaves");
    leaves->keys = DECODE_NEW(in, BinnedKey, table->key_count);
    for (int key = 0; decode_ok(in) && key < table->key_count; key++) {
        bin_counts[key] = domains[table->keys[key].domain].bin_count;
        decode_key(in, network->key_leaves.count, bin_counts[key], &leaves->keys[key]);
    }
    leaves->has_tuples = decode_number(in, 1);
    leaves->tuples = (BinCounts){.leaf_count = network->key_leaves.count, .width = table->key_count};
    if (leaves->has_tuples)
        bin_counts_decode(in, bin_counts, &leaves->tuples);
}
