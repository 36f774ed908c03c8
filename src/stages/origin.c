#include "stages/origin.h"

static bool open_model(Stage *stage, const OriginOptions *options, Origin *origin, Error *error)
{
    Model *model = &origin->model;
    if (!model_load(model, options->model, error))
        return false;
    stage_record_input(stage, "model", options->model, model->file_size, model->checksum);
    stage_lap(stage, "load");
    origin->catalog = &model->catalog;
    if (!method_for_model(model, options->method, &origin->method, error))
        return error_prefix(error, "%s", options->model);
    if (method_is_binned(origin->method)) {
        bool has_options = options->min_product || options->shape.width != NONE || options->shape.depth != NONE;
        return !has_options ||
               stage_usage_error(stage, error, "--min-product, --width and --depth need a model with hashed sketches");
    }
    SketchShape shape = model->shape;
    if (!shape_options_apply(stage, options->shape, &shape, error))
        return false;
    model_source_initialise(&origin->approximate, model, shape,
                            options->min_product ? PRODUCT_TAKES_MINIMUM : PRODUCT_MULTIPLIES);
    origin->source = &origin->approximate.source;
    return true;
}

static bool open_tables(Stage *stage, const OriginOptions *options, Origin *origin, Error *error)
{
    SketchShape shape = SKETCH_SHAPE_DEFAULT;
    if (!shape_options_apply(stage, options->shape, &shape, error) ||
        !stage_load_tables(stage, options->tables, &origin->store, error))
        return false;
    exact_source_initialise(&origin->exact, &origin->store, shape);
    origin->source = &origin->exact.source;
    return true;
}

static bool open_sketches(Stage *stage, const OriginOptions *options, Origin *origin, Error *error)
{
    SketchFile *file = &origin->file;
    if (!sketch_file_open(file, options->sketches, error))
        return false;
    origin->source = &file->source;
    origin->min_product = file->min_product;
    stage_record_input(stage, "sketches", options->sketches, file->container.size, file->container.checksum);
    SketchShape stored = file->source.shape;
    SketchShape asked = stored;
    if (!shape_options_apply(stage, options->shape, &asked, error))
        return false;
    if (asked.width != stored.width || asked.depth != stored.depth || asked.seed != stored.seed)
        return error_set(error, "%s was made with width %u, depth %u and seed %llu, which cannot change now",
                         options->sketches, stored.width, stored.depth, (unsigned long long)stored.seed);
    if (options->method == NONE && file->family == FAMILY_BOUND)
        origin->method = METHOD_BOUND_SKETCH;
    return method_family(origin->method) == file->family ||
           error_set(error, "%s holds %s sketches, which --method %s cannot use", options->sketches,
                     file->family == FAMILY_BOUND ? "Bound" : "Fast-AGMS", METHOD_NAMES[origin->method]);
}

bool origin_open(Stage *stage, const OriginOptions *options, Origin *origin, Error *error)
{
    *origin = (Origin){.method = options->method == NONE ? METHOD_FAGMS_MEDIAN : (Method)options->method,
                       .min_product = options->min_product};
    if (!!options->model + !!options->tables + !!options->sketches != 1)
        return stage_usage_error(stage, error, "give exactly one of --model, --tables and --sketches");
    if ((options->min_product || method_is_binned(origin->method)) && !options->model)
        return stage_usage_error(stage, error, "%s needs --model",
                                 options->min_product ? "--min-product" : METHOD_NAMES[origin->method]);
    if (!(options->model ? open_model : options->tables ? open_tables : open_sketches)(stage, options, origin, error))
        return false;
    if (origin->source)
        origin->catalog = origin->source->catalog;
    origin->kind = !origin->source ? "learned" : origin->source->is_exact ? "exact" : "approximate";
    json_put(&stage->parameters, "sketches", json_string(origin->kind));
    json_put(&stage->parameters, "min_product", json_boolean(origin->min_product));
    json_put(&stage->details, "method", json_string(METHOD_NAMES[origin->method]));
    return true;
}

void origin_close(Origin *origin)
{
    if (origin->source == &origin->file.source)
        sketch_file_close(&origin->file);
    model_source_free(&origin->approximate);
    exact_source_free(&origin->exact);
    model_free(&origin->model);
    store_free(&origin->store);
}
