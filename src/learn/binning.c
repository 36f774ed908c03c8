#include "learn/binning.h"

#include "learn/tally.h"

static bool narrow_tally(Arena *arena, const LeafTally *tally, BinCounts *counts)
{
    size_t total = 0;
    for (uint32_t entry = 0; entry < tally->entry_count; entry++)
        total += (tally->counts[entry] + UINT16_MAX - 1) / UINT16_MAX;
    counts->starts = NEW(arena, uint32_t, counts->leaf_count + 1);
    counts->counts = RESERVE(arena, uint16_t, total);
    counts->bins = NEW(arena, uint16_t *, counts->width);
    if (!counts->starts || !counts->counts || !counts->bins)
        return false;
    for (int key = 0; key < counts->width; key++)
        if (!(counts->bins[key] = RESERVE(arena, uint16_t, total)))
            return false;
    for (uint32_t leaf = 0; leaf < counts->leaf_count; counts->starts[++leaf] = counts->entry_count)
        for (uint32_t entry = tally->starts[leaf]; entry < tally->starts[leaf + 1]; entry++)
            for (uint32_t rest = tally->counts[entry]; rest; rest -= MIN(rest, UINT16_MAX)) {
                for (int key = 0; key < counts->width; key++)
                    counts->bins[key][counts->entry_count] = (uint16_t)tally->values[key][entry];
                counts->counts[counts->entry_count++] = (uint16_t)MIN(rest, UINT16_MAX);
            }
    return true;
}

/* Leaves `counts` without entries if they would be more than `most`. */
static bool count_bins(Arena *arena, ClusterList clusters, const TallyColumn *keys, int width, uint64_t most,
                       BinCounts *counts, Error *error)
{
    Arena scratch = {0};
    LeafTally tally;
    *counts = (BinCounts){.leaf_count = clusters.count, .width = width};
    bool ok = tally_leaves(&scratch, clusters, keys, width, &tally, error) &&
              (tally.entry_count > most || narrow_tally(arena, &tally, counts) || error_memory(error));
    arena_free(&scratch);
    return ok;
}

static bool summarise_degrees(Arena *arena, const Binning *binning, const Key *key, BinnedKey *binned)
{
    const Domain *domain = &binning->importance->domains[key->domain];
    const uint32_t *degrees = binning->importance->keys[key->domain].degrees[domain_member_index(domain, key)];
    binned->rows = NEW(arena, uint32_t, binning->domains[key->domain].bin_count);
    binned->max_degrees = NEW(arena, uint32_t, binning->domains[key->domain].bin_count);
    if (!binned->rows || !binned->max_degrees)
        return false;
    for (size_t id = 0; id <= domain->size; id++) {
        uint32_t bin = binning->bin_of_id[key->domain][id];
        binned->rows[bin] += degrees[id];
        binned->max_degrees[bin] = MAX(binned->max_degrees[bin], degrees[id]);
    }
    return true;
}

bool binning_fill_leaves(Arena *arena, const Binning *binning, int index, ClusterList clusters, BinLeaves *leaves,
                         Error *error)
{
    const Table *table = &binning->importance->catalog->tables[index];
    TallyColumn columns[MAX_KEYS];
    *leaves = (BinLeaves){.keys = NEW(arena, BinnedKey, table->key_count)};
    bool ok = leaves->keys || error_memory(error);
    for (int i = 0; ok && i < table->key_count; i++) {
        const Key *key = &table->keys[i];
        columns[i] = (TallyColumn){domains_key_ids(binning->importance->domains, key), binning->bin_of_id[key->domain]};
        ok = count_bins(arena, clusters, &columns[i], 1, UINT64_MAX, &leaves->keys[i].counts, error) &&
             (summarise_degrees(arena, binning, key, &leaves->keys[i]) || error_memory(error));
    }
    if (ok && table->key_count > 1)
        ok = count_bins(arena, clusters, columns, table->key_count,
                        binning->most_tuple_values / (uint64_t)table->key_count, &leaves->tuples, error);
    leaves->has_tuples = leaves->tuples.starts;
    return ok;
}
