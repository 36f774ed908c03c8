#include "fuzz.h"

#include "estimate/estimator.h"
#include "estimate/model_source.h"

static void estimate(const Query *query, void *context)
{
    const Model *model = context;
    ModelSource approximate;
    Contractor contractor;
    model_source_initialise(&approximate, model, (SketchShape){16, 2, 1}, PRODUCT_MULTIPLIES);
    contractor_initialise(&contractor, &approximate.source, 1, 1);
    for (Method method = METHOD_FAGMS_MAX; method <= METHOD_UPPER_BOUND; method++) {
        Estimator estimator = estimator_make(method, model, &contractor);
        Estimate result;
        Error error;
        if (method_is_binned(method) == (model->synopsis == SYNOPSIS_BINNED) &&
            estimator_prepare(&estimator, query, &error))
            estimator_estimate(&estimator, bits_below(query->relation_count), &result, &error);
        estimator_free(&estimator);
    }
    contractor_free(&contractor);
    model_source_free(&approximate);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Model model;
    Error error;
    if (model_load(&model, fuzz_file(data, size), &error))
        fuzz_queries(&model.catalog, estimate, &model);
    model_free(&model);
    return 0;
}
