#include "stages/sketching.h"

int main(int argument_count, char **arguments)
{
    SketchingSettings settings = {.origin.method = METHOD_FAGMS_MEDIAN};
    ShapeOptionTable shape = shape_options_table(&settings.origin.shape);
    const Option options[] = {
        {"model", "MODEL", OPTION_INPUT, &settings.origin.model, "from sspn-train --preset paper", .required = true},
        {"workload", "FILE", OPTION_INPUT, &settings.workload, "the queries to make sketches for", .required = true},
        {"method", NULL, OPTION_CHOICE, &settings.origin.method,
         "both Fast-AGMS methods use the same sketches (default: fagms-median)", .choices = SKETCH_METHOD_NAMES},
        {"min-product", NULL, OPTION_FLAG, &settings.origin.min_product,
         .help = "product nodes take their least selectivity"},
        {"no-reuse", NULL, OPTION_FLAG, &settings.no_reuse,
         .help = "for timing: build a sketch anew for every subquery that needs it"},
        {"out", "SKETCHES", OPTION_OUTPUT, &settings.out, "the file to write", .required = true},
        {0},
    };
    const Program program = {"sspn-sketch-approx",
                             "Approximates each distinct sketch that a workload needs from a model.",
                             "--model MODEL --workload FILE --method METHOD --out SKETCHES",
                             options,
                             shape.items,
                             .run = sketching_run};
    return stage_main(&program, &settings, argument_count, arguments);
}
