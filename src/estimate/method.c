#include "estimate/method.h"

const char *const METHOD_NAMES[] = {"fagms-median", "fagms-max", "bound-sketch", "binned", "upper-bound", NULL};
const char *const SKETCH_METHOD_NAMES[] = {"fagms-median", "fagms-max", "bound-sketch", NULL};

bool method_for_model(const Model *model, int asked, Method *method, Error *error)
{
    bool has_bins = model->synopsis == SYNOPSIS_BINNED;
    *method = asked != NONE ? (Method)asked : has_bins ? METHOD_BINNED : METHOD_FAGMS_MEDIAN;
    return method_is_binned(*method) == has_bins ||
           error_set(error, "the method %s needs a model with %s; train with --preset %s", METHOD_NAMES[*method],
                     has_bins ? "hashed sketches" : "learned bins", has_bins ? "paper" : "join-aware");
}
