#include "spn/model.h"

enum { HEADER_SECTIONS = 2 };
/* About how much larger a model is in memory than in its file. */
enum { EXPANSION = 4 };

static SectionName domain_section(size_t domain)
{
    return section_name("domain/%zu", domain);
}

static SectionName table_section(size_t table)
{
    return section_name("table/%zu", table);
}

size_t model_section_count(const Model *model)
{
    return HEADER_SECTIONS + (size_t)model->catalog.table_count + (size_t)model_domain_count(model);
}

static void encode_table(Bytes *out, const Model *model, size_t index)
{
    const TableModel *table = &model->tables[index];
    network_encode_nodes(out, &table->network);
    for (int column = 0; column < table->network.column_count; column++)
        network_encode_column(out, &table->network.columns[column]);
    if (model->synopsis == SYNOPSIS_HASHED)
        key_leaves_encode(out, &model->catalog.tables[index], &table->network, &table->key_leaves);
    else
        bin_leaves_encode(out, &model->catalog.tables[index], model->domains, &table->bin_leaves);
}

SectionName model_encode_section(const Model *model, size_t index, Bytes *out)
{
    if (index == 0) {
        catalog_encode(out, &model->catalog);
        return section_name("catalog");
    }
    if (index == 1) {
        encode_number(out, model->learner);
        encode_number(out, model->synopsis);
        sketch_shape_encode(out, model->shape);
        return section_name("settings");
    }
    index -= HEADER_SECTIONS;
    if (index < (size_t)model->catalog.table_count) {
        encode_table(out, model, index);
        return table_section(index);
    }
    index -= (size_t)model->catalog.table_count;
    binned_domain_encode(out, &model->domains[index]);
    return domain_section(index);
}

static void decode_settings(Decoder *in, void *object)
{
    Model *model = object;
    model->learner = (Learner)decode_number(in, LEARNER_JOIN_AWARE);
    model->synopsis = (Synopsis)decode_number(in, SYNOPSIS_BINNED);
    model->shape = sketch_shape_decode(in);
    model->tables = DECODE_NEW(in, TableModel, model->catalog.table_count);
    model->domains = DECODE_NEW(in, BinnedDomain, model_domain_count(model));
}

/* A table or a domain of a model. */
typedef struct {
    Model *model;
    int index;
} Part;

static void decode_domain(Decoder *in, void *object)
{
    const Part *part = object;
    const Catalog *catalog = &part->model->catalog;
    for (const Table *table = catalog->tables; table < catalog->tables + catalog->table_count; table++)
        for (int key = 0; key < table->key_count; key++)
            if (table->keys[key].domain == part->index) {
                binned_domain_decode(in, table, &table->keys[key], &part->model->domains[part->index]);
                return;
            }
}

static void decode_table(Decoder *in, void *object)
{
    const Part *part = object;
    const Table *table = &part->model->catalog.tables[part->index];
    TableModel *own = &part->model->tables[part->index];
    Network *network = &own->network;
    network_decode_nodes(in, network);
    decode_require_memory(in, network_allocate_columns(in->arena, network, table->column_count));
    for (int column = 0; decode_ok(in) && column < table->column_count; column++)
        network_decode_column(in, network, table->columns[column].type, &network->columns[column]);
    if (decode_ok(in) && part->model->synopsis == SYNOPSIS_HASHED)
        key_leaves_decode(in, table, network, &own->key_leaves);
    else if (decode_ok(in))
        bin_leaves_decode(in, table, network, part->model->domains, &own->bin_leaves);
}

static bool read_sections(Model *model, const Container *container, Error *error)
{
    Arena *arena = &model->arena;
    bool ok = container_read(container, section_name("catalog"), arena, catalog_decode, &model->catalog, error) &&
              container_read(container, section_name("settings"), arena, decode_settings, model, error);
    for (int domain = 0; ok && domain < model_domain_count(model); domain++)
        ok = container_read(container, domain_section((size_t)domain), arena, decode_domain, &(Part){model, domain},
                            error);
    for (int table = 0; ok && table < model->catalog.table_count; table++)
        ok = container_read(container, table_section((size_t)table), arena, decode_table, &(Part){model, table}, error);
    return ok;
}

bool model_load(Model *model, const char *path, Error *error)
{
    Container container;
    *model = (Model){0};
    if (!container_open(&container, path, CONTAINER_MODEL, error))
        return false;
    model->file_size = container.size;
    model->checksum = container.checksum;
    arena_expect(&model->arena, EXPANSION * container.size);
    bool ok = read_sections(model, &container, error);
    container_close(&container);
    return ok;
}

void model_free(Model *model)
{
    arena_free(&model->arena);
}
