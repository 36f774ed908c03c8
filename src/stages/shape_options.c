#include "stages/shape_options.h"

ShapeOptionTable shape_options_table(ShapeOptions *options)
{
    *options = (ShapeOptions){NONE, NONE, NONE};
    return (ShapeOptionTable){{
        {"width", "N", OPTION_INTEGER, &options->width,
         "counters per row of a sketch (default: the model's, or 100000)", .minimum = 1, .maximum = MAX_COUNTERS},
        {"depth", "N", OPTION_INTEGER, &options->depth, "independent rows of a sketch (default: the model's, or 5)",
         .minimum = 1, .maximum = MAX_DEPTH},
        {"seed", "N", OPTION_INTEGER, &options->seed, "seed of all random choices (default: the model's, or 1)",
         .maximum = MAX_SEED},
    }};
}

bool shape_options_apply(Stage *stage, ShapeOptions options, SketchShape *shape, Error *error)
{
    shape->width = options.width == NONE ? shape->width : (uint32_t)options.width;
    shape->depth = options.depth == NONE ? shape->depth : (uint32_t)options.depth;
    shape->seed = options.seed == NONE ? shape->seed : (uint64_t)options.seed;
    json_put(&stage->parameters, "width", json_integer(shape->width));
    json_put(&stage->parameters, "depth", json_integer(shape->depth));
    json_put(&stage->parameters, "seed", json_integer((json_int_t)shape->seed));
    stage->bad_usage = !sketch_shape_check(*shape, error);
    return !stage->bad_usage;
}
