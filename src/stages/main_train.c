#include "learn/rdc.h"
#include "learn/train.h"
#include "stages/shape_options.h"

static const char *const PRESETS[] = {"paper", NULL};
static const char *const CLUSTERINGS[] = {"em", "kmeans", NULL};
static const char *const SELECTIVITIES[] = {"count-min", "exact", NULL};

typedef struct {
    const char *tables, *out;
    int preset, clustering, selectivity;
    ShapeOptions shape;
    TrainSettings training;
    Store store;
} Settings;

static bool write_model(Stage *stage, ContainerWriter *writer, void *context, Error *error)
{
    Settings *settings = context;
    TrainSummary summary;
    if (!train_model(&settings->store, &settings->training, writer, &summary, &stage->progress, error))
        return false;
    json_put(&stage->seconds, "structure", json_real(summary.structure_seconds));
    json_put(&stage->seconds, "leaves", json_real(summary.leaf_seconds));
    json_put(&stage->details, "nodes",
             json_pack("{s:I, s:I, s:I}", "sum", (json_int_t)summary.sum_nodes, "product",
                       (json_int_t)summary.product_nodes, "key_leaf", (json_int_t)summary.key_leaves));
    return true;
}

static bool resolve_settings(Stage *stage, Settings *settings, Error *error)
{
    TrainSettings *training = &settings->training;
    training->clustering = (Clustering)settings->clustering;
    training->selectivity = (Selectivity)settings->selectivity;
    json_put(&stage->parameters, "preset", json_string(PRESETS[settings->preset]));
    json_put(&stage->parameters, "clustering", json_string(CLUSTERINGS[training->clustering]));
    json_put(&stage->parameters, "selectivity", json_string(SELECTIVITIES[training->selectivity]));
    json_put(&stage->parameters, "cluster_threshold", json_real(training->cluster_threshold));
    json_put(&stage->parameters, "independence_threshold", json_real(training->independence_threshold));
    return shape_options_apply(stage, settings->shape, &training->shape, error);
}

static bool run(Stage *stage, void *context, Error *error)
{
    Settings *settings = context;
    bool ok = resolve_settings(stage, settings, error) &&
              stage_load_tables(stage, settings->tables, &settings->store, error) &&
              stage_write_binary(stage, settings->out, CONTAINER_MODEL, write_model, settings, error);
    store_free(&settings->store);
    return ok;
}

int main(int argument_count, char **arguments)
{
    Settings settings = {.training = {.shape = SKETCH_SHAPE_DEFAULT, .cluster_threshold = 0.1}};
    ShapeOptionTable shape = shape_options_table(&settings.shape);
    const Option options[] = {
        {"tables", "TABLES", OPTION_INPUT, &settings.tables, "from sspn-ingest", .required = true},
        {"out", "MODEL", OPTION_OUTPUT, &settings.out, "the file to write", .required = true},
        {"preset", NULL, OPTION_CHOICE, &settings.preset, "the kind of model", .choices = PRESETS},
        {"cluster-threshold", "SHARE", OPTION_REAL, &settings.training.cluster_threshold,
         "clusters up to this share of their table are not split; 1 assumes full independence (default: 0.1)",
         .maximum = 1},
        {"independence-threshold", "RDC", OPTION_REAL, &settings.training.independence_threshold,
         "columns up to this dependence count as independent; below 0, none do (default: 0)", .minimum = -1,
         .maximum = 1},
        {"clustering", NULL, OPTION_CHOICE, &settings.clustering, "how rows are split in two (default: em)",
         .choices = CLUSTERINGS},
        {"selectivity", NULL, OPTION_CHOICE, &settings.selectivity, "what filter leaves hold (default: count-min)",
         .choices = SELECTIVITIES},
        {0},
    };
    const Program program = {"sspn-train",
                             "Learns a model from the tables and their join keys.",
                             "--tables TABLES --out MODEL [--preset PRESET]",
                             options,
                             shape.items,
                             .run = run};
    rdc_prepare();
    return stage_main(&program, &settings, argument_count, arguments);
}
