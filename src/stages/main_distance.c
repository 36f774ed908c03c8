#include <math.h>

#include "base/parallel.h"
#include "stages/origin.h"
#include "stages/queries.h"

typedef struct {
    OriginOptions approximate, exact;
    const char *workload, *out;
} Settings;

typedef struct {
    Origin approximate, exact;
    SketchSet set;
    double *distances; /* per request; NaN for those that are not measured */
} Comparison;

static double mean_row_distance(SketchShape shape, const float *a, const float *b)
{
    double sum = 0;
    for (size_t i = 0; i < sketch_size(shape); i++)
        sum += fabsf(a[i] - b[i]);
    return sum / shape.depth;
}

/* Only counts are linear, and without a filter they are exact. */
static bool measure(void *context, size_t index, Error *error)
{
    Comparison *comparison = context;
    const SketchRequest *request = &comparison->set.requests[index];
    SketchSource *exact = comparison->exact.source;
    SketchSource *approximate = comparison->approximate.source;
    comparison->distances[index] = NAN;
    if (request->kind != SKETCH_COUNTS || !request->port_count || !request->filter->children)
        return true;
    Arena scratch = {0};
    float *a = NEW(&scratch, float, sketch_size(exact->shape));
    float *b = NEW(&scratch, float, sketch_size(exact->shape));
    bool ok = ((a && b) || error_memory(error)) && exact->sketch(exact, &scratch, request, a, error) &&
              approximate->sketch(approximate, &scratch, request, b, error);
    if (ok)
        comparison->distances[index] = mean_row_distance(exact->shape, a, b);
    arena_free(&scratch);
    return ok;
}

static bool write_distances(Stage *stage, const Comparison *comparison, const char *path, Error *error)
{
    const SketchSet *set = &comparison->set;
    json_t *selections = json_array();
    for (size_t i = 0; i < set->count; i++)
        if (!isnan(comparison->distances[i]))
            json_push(&selections,
                      json_pack("{s:s, s:o, s:I, s:f}", "sketch", sketch_file_section(&set->requests[i]).text, "table",
                                json_text(set->source->catalog->tables[set->requests[i].table].name), "uses",
                                (json_int_t)set->uses[i], "distance", comparison->distances[i]));
    json_t *document = stage_manifest(stage);
    Bytes text = {0};
    json_put(&document, "selections", selections);
    json_write(&text, document);
    json_decref(document);
    return stage_write_text(stage, path, &text, error);
}

static bool open_origins(Stage *stage, Settings *settings, Comparison *comparison, Error *error)
{
    if (!origin_open(stage, &settings->exact, &comparison->exact, error))
        return false;
    SketchShape shape = comparison->exact.source->shape;
    settings->approximate.shape = (ShapeOptions){shape.width, shape.depth, (int64_t)shape.seed};
    if (!origin_open(stage, &settings->approximate, &comparison->approximate, error))
        return false;
    comparison->set = (SketchSet){.source = comparison->approximate.source, .family = FAMILY_BOUND};
    return true;
}

static bool run(Stage *stage, void *context, Error *error)
{
    Settings *settings = context;
    Comparison comparison = {0};
    Workload workload = {0};
    bool ok = open_origins(stage, settings, &comparison, error) &&
              queries_load(stage, settings->workload, NULL, comparison.approximate.catalog, &workload, error) &&
              queries_gather_sketches(stage, &workload, &comparison.set, error);
    comparison.distances = NEW(&comparison.set.arena, double, comparison.set.count);
    ok = ok && (comparison.distances || error_memory(error)) &&
         parallel_for(comparison.set.count, measure, &comparison, error) &&
         write_distances(stage, &comparison, settings->out, error);
    sketch_set_free(&comparison.set);
    workload_free(&workload);
    origin_close(&comparison.approximate);
    origin_close(&comparison.exact);
    return ok;
}

int main(int argument_count, char **arguments)
{
    const OriginOptions unset = {.method = METHOD_BOUND_SKETCH, .shape = {NONE, NONE, NONE}};
    Settings settings = {.approximate = unset, .exact = unset};
    const Option options[] = {
        {"model", "MODEL", OPTION_INPUT, &settings.approximate.model, "from sspn-train --preset paper",
         .required = true},
        {"sketches", "SKETCHES", OPTION_INPUT, &settings.exact.sketches, "from sspn-sketch-exact --method bound-sketch",
         .required = true},
        {"workload", "FILE", OPTION_INPUT, &settings.workload, "the queries that the sketches were made for",
         .required = true},
        {"out", "FILE", OPTION_OUTPUT, &settings.out, .help = "(default: standard output)"},
        {0},
    };
    const Program program = {
        "sspn-distance", "Measures the L1 distance between each selection's exact and approximate Count-Min sketch.",
        "--model MODEL --sketches SKETCHES --workload FILE", options, .run = run};
    return stage_main(&program, &settings, argument_count, arguments);
}
