/* Sketches approximated by a model with hashed key leaves. */
#ifndef SSPN_ESTIMATE_MODEL_SOURCE_H
#define SSPN_ESTIMATE_MODEL_SOURCE_H

#include "base/cache.h"
#include "spn/inference.h"
#include "spn/model.h"

typedef struct {
    SketchSource source;
    const Model *model;
    ProductRule rule;
    Cache hashes;
} ModelSource;

void model_source_initialise(ModelSource *approximate, const Model *model, SketchShape shape, ProductRule rule);
void model_source_free(ModelSource *approximate);

#endif
