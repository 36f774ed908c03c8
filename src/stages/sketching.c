#include "stages/sketching.h"

#include "estimate/sketch_set.h"
#include "stages/queries.h"

typedef struct {
    Origin origin;
    SketchSet set;
    bool reuse;
} Sketching;

static bool write_sketches(Stage *stage, ContainerWriter *writer, void *context, Error *error)
{
    Sketching *sketching = context;
    SketchCosts costs;
    if (!sketch_file_begin(writer, sketching->set.source, sketching->set.family, sketching->origin.min_product,
                           error) ||
        !sketch_set_write(&sketching->set, sketching->reuse, writer, &costs, &stage->progress, error))
        return false;
    stage_lap(stage, "sketch");
    json_put(&stage->details, "sketches",
             json_pack("{s:I, s:I, s:f, s:b}", "distinct", (json_int_t)costs.distinct, "uses", (json_int_t)costs.uses,
                       "thread_seconds", costs.seconds, "reused", sketching->reuse));
    return true;
}

bool sketching_run(Stage *stage, void *settings, Error *error)
{
    const SketchingSettings *options = settings;
    Sketching sketching = {.reuse = !options->no_reuse};
    Workload workload = {0};
    bool ok = origin_open(stage, &options->origin, &sketching.origin, error) &&
              queries_load(stage, options->workload, NULL, sketching.origin.catalog, &workload, error);
    sketching.set = (SketchSet){.source = sketching.origin.source, .family = method_family(sketching.origin.method)};
    ok = ok && queries_gather_sketches(stage, &workload, &sketching.set, error) &&
         stage_write_binary(stage, options->out, CONTAINER_SKETCHES, write_sketches, &sketching, error);
    sketch_set_free(&sketching.set);
    workload_free(&workload);
    origin_close(&sketching.origin);
    return ok;
}
