#include "learn/train.h"

#include "base/parallel.h"
#include "learn/build.h"
#include "learn/pair_keys.h"

/* A section's entry in the directory, and the header and trailer, take at most this. */
enum { SECTION_OVERHEAD = 48 };

typedef struct {
    Model model;
    size_t count;
    Bytes *sections;
    SectionName *names;
} Encoded;

static bool encode_section(void *context, size_t index, Error *error)
{
    Encoded *encoded = context;
    Bytes section = {0};
    encoded->names[index] = model_encode_section(&encoded->model, index, &section);
    encoded->sections[index] = section;
    return !section.failed || error_memory(error);
}

static void encoded_free(Encoded *encoded)
{
    for (size_t index = 0; index < encoded->count; index++)
        bytes_free(&encoded->sections[index]);
    encoded->count = 0;
    model_free(&encoded->model);
}

static bool attempt(const Blueprint *blueprint, Encoded *encoded, TrainSummary *summary, double *size, Error *error)
{
    Model *model = &encoded->model;
    summary->attempts++;
    if (!build_model(blueprint, model, &summary->structure_seconds, error))
        return false;
    size_t count = model_section_count(model);
    encoded->sections = NEW(&model->arena, Bytes, count);
    encoded->names = NEW(&model->arena, SectionName, count);
    if (!encoded->sections || !encoded->names)
        return error_memory(error);
    encoded->count = count;
    bool ok = parallel_for(count, encode_section, encoded, error);
    *size = SECTION_OVERHEAD;
    for (size_t index = 0; index < count; index++)
        *size += (double)encoded->sections[index].size + SECTION_OVERHEAD;
    return ok;
}

/* Sizes depend on the data too much to be predicted, so models are built until one fits the budget well. */
static bool fit_budget(Blueprint *blueprint, Encoded *best, TrainSummary *summary, Error *error)
{
    const TrainSettings *settings = blueprint->settings;
    LevelSearch search = level_search_begin(blueprint->catalog, settings->budget);
    double size = 0;
    summary->budget = settings_obey_budget(settings) ? search.budget : 0;
    do {
        Encoded encoded = {0};
        blueprint->resolution = resolution_at(blueprint->catalog, search.level, search.budget);
        bool ok = attempt(blueprint, &encoded, summary, &size, error);
        bool is_better = ok && (size <= search.budget || !search.fitting);
        encoded_free(is_better ? best : &encoded);
        if (is_better)
            *best = encoded;
        if (!ok)
            return false;
    } while (summary->budget && level_search_continue(&search, size));
    return search.fitting || !settings->budget || !summary->budget ||
           error_set(error, "the smallest model of these tables takes %.3g MB; raise --budget", 1.01 * size / 1e6);
}

static bool prepare(Arena *arena, Blueprint *blueprint, Importance *importance, Error *error)
{
    const TrainSettings *settings = blueprint->settings;
    Catalog *catalog = NEW(arena, Catalog, 1);
    if (!catalog || !catalog_copy(arena, &blueprint->store->catalog, catalog) ||
        (settings->synopsis == SYNOPSIS_BINNED && !pair_keys_add(arena, catalog)))
        return error_memory(error);
    blueprint->catalog = catalog;
    if (settings->learner == LEARNER_RDC && settings->synopsis == SYNOPSIS_HASHED &&
        settings->selectivity != SELECTIVITY_HISTOGRAM)
        return true;
    *importance = (Importance){.store = blueprint->store, .catalog = catalog};
    blueprint->importance = importance;
    return importance_compute(arena, importance, error);
}

static void count_nodes(const Model *model, TrainSummary *summary)
{
    for (int table = 0; table < model->catalog.table_count; table++) {
        summary->sum_nodes += model->tables[table].network.sum_count;
        summary->product_nodes += model->tables[table].network.product_count;
        summary->key_leaves += model->tables[table].network.key_leaves.count;
    }
    for (int domain = 0; domain < model_domain_count(model); domain++)
        summary->bins += model->domains[domain].bin_count;
}

bool train_model(const Store *store, const TrainSettings *settings, ContainerWriter *writer, TrainSummary *summary,
                 Progress *progress, Error *error)
{
    Arena arena = {0};
    Blueprint blueprint = {.store = store, .settings = settings, .progress = progress};
    Importance importance;
    Encoded encoded = {0};
    double start = clock_seconds();
    bool ok = prepare(&arena, &blueprint, &importance, error);
    *summary = (TrainSummary){.structure_seconds = clock_seconds() - start};
    ok = ok && fit_budget(&blueprint, &encoded, summary, error);
    if (ok)
        count_nodes(&encoded.model, summary);
    for (size_t index = 0; ok && index < encoded.count; index++)
        ok = container_add(writer, encoded.names[index], &encoded.sections[index], error);
    encoded_free(&encoded);
    arena_free(&arena);
    return ok;
}
