#include <math.h>

#include "learn/rdc.h"
#include "learn/train.h"
#include "stages/shape_options.h"

/* A preset has the number of its learner and of its synopsis. */
static const char *const PRESETS[] = {"paper", "join-aware", NULL};
static const char *const LEARNERS[] = {"rdc", "join-aware", NULL};
static const char *const SYNOPSES[] = {"hashed", "binned", NULL};
static const char *const CLUSTERINGS[] = {"em", "kmeans", NULL};
static const char *const SELECTIVITIES[] = {"count-min", "exact", "histogram", NULL};

/* Choices are NONE and numbers NaN until given. */
typedef struct {
    const char *tables, *out;
    int preset, learner, synopsis, clustering, selectivity;
    double megabytes, cluster_threshold, independence_threshold;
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
    json_put(&stage->details, "attempts", json_integer(summary.attempts));
    if (summary.budget)
        json_put(&stage->parameters, "budget", json_real(summary.budget / 1e6));
    json_put(&stage->details, "nodes",
             json_pack("{s:I, s:I, s:I, s:I}", "sum", (json_int_t)summary.sum_nodes, "product",
                       (json_int_t)summary.product_nodes, "key_leaf", (json_int_t)summary.key_leaves, "bin",
                       (json_int_t)summary.bins));
    return true;
}

static void record_settings(Stage *stage, const TrainSettings *training)
{
    json_put(&stage->parameters, "learner", json_string(LEARNERS[training->learner]));
    json_put(&stage->parameters, "synopsis", json_string(SYNOPSES[training->synopsis]));
    json_put(&stage->parameters, "selectivity", json_string(SELECTIVITIES[training->selectivity]));
    if (training->learner != LEARNER_RDC)
        return;
    json_put(&stage->parameters, "clustering", json_string(CLUSTERINGS[training->clustering]));
    json_put(&stage->parameters, "cluster_threshold", json_real(training->cluster_threshold));
    json_put(&stage->parameters, "independence_threshold", json_real(training->independence_threshold));
}

static bool resolve_settings(Stage *stage, Settings *given, Error *error)
{
    Learner learner = (Learner)(given->learner == NONE ? given->preset : given->learner);
    Selectivity usual = learner == LEARNER_RDC ? SELECTIVITY_COUNT_MIN : SELECTIVITY_HISTOGRAM;
    given->training = (TrainSettings){
        .learner = learner,
        .synopsis = (Synopsis)(given->synopsis == NONE ? given->preset : given->synopsis),
        .selectivity = given->selectivity == NONE ? usual : (Selectivity)given->selectivity,
        .shape = SKETCH_SHAPE_DEFAULT,
        .budget = isnan(given->megabytes) ? 0 : 1e6 * given->megabytes,
        .clustering = given->clustering == NONE ? CLUSTERING_EM : (Clustering)given->clustering,
        .cluster_threshold = isnan(given->cluster_threshold) ? 0.1 : given->cluster_threshold,
        .independence_threshold = isnan(given->independence_threshold) ? 0 : given->independence_threshold,
    };
    if (learner != LEARNER_RDC &&
        (given->clustering != NONE || !isnan(given->cluster_threshold) || !isnan(given->independence_threshold)))
        return stage_usage_error(stage, error, "--clustering and the thresholds need --preset paper or --learner rdc");
    if (given->training.budget && !settings_obey_budget(&given->training))
        return stage_usage_error(stage, error,
                                 "--budget needs the join-aware preset with its own learner, synopsis and selectivity");
    json_put(&stage->parameters, "preset", json_string(PRESETS[given->preset]));
    record_settings(stage, &given->training);
    return shape_options_apply(stage, given->shape, &given->training.shape, error);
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
    Settings settings = {.preset = LEARNER_JOIN_AWARE,
                         .learner = NONE,
                         .synopsis = NONE,
                         .clustering = NONE,
                         .selectivity = NONE,
                         .megabytes = NAN,
                         .cluster_threshold = NAN,
                         .independence_threshold = NAN};
    ShapeOptionTable shape = shape_options_table(&settings.shape);
    const Option options[] = {
        {"tables", "TABLES", OPTION_INPUT, &settings.tables, "from sspn-ingest", .required = true},
        {"out", "MODEL", OPTION_OUTPUT, &settings.out, "the file to write", .required = true},
        {"preset", NULL, OPTION_CHOICE, &settings.preset, "a learner with its synopsis (default: join-aware)",
         .choices = PRESETS},
        {"budget", "MB", OPTION_REAL, &settings.megabytes,
         "the most that a join-aware model may take; more is more accurate and slower (default: by the rows)",
         .minimum = 1e-3, .maximum = 1e5},
        {"learner", NULL, OPTION_CHOICE, &settings.learner, "instead of the preset's", .choices = LEARNERS},
        {"synopsis", NULL, OPTION_CHOICE, &settings.synopsis, "instead of the preset's", .choices = SYNOPSES},
        {"selectivity", NULL, OPTION_CHOICE, &settings.selectivity,
         "what filter leaves hold (default: count-min for the rdc learner, else histogram)", .choices = SELECTIVITIES},
        {"cluster-threshold", "SHARE", OPTION_REAL, &settings.cluster_threshold,
         "clusters up to this share of their table are not split; 1 assumes full independence (default: 0.1)",
         .maximum = 1},
        {"independence-threshold", "RDC", OPTION_REAL, &settings.independence_threshold,
         "columns up to this dependence count as independent; below 0, none do (default: 0)", .minimum = -1,
         .maximum = 1},
        {"clustering", NULL, OPTION_CHOICE, &settings.clustering, "how rows are split in two (default: em)",
         .choices = CLUSTERINGS},
        {0},
    };
    const Program program = {"sspn-train",
                             "Learns a model from the tables and their join keys.",
                             "--tables TABLES --out MODEL [--preset join-aware|paper]",
                             options,
                             shape.items,
                             .run = run};
    rdc_prepare();
    return stage_main(&program, &settings, argument_count, arguments);
}
