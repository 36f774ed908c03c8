/* Where a stage's synopses come from: a model, the tables, or a sketch file. */
#ifndef SSPN_STAGES_ORIGIN_H
#define SSPN_STAGES_ORIGIN_H

#include "estimate/exact_source.h"
#include "estimate/method.h"
#include "estimate/model_source.h"
#include "sketch/sketch_file.h"
#include "stages/shape_options.h"

typedef struct {
    const char *model, *tables, *sketches; /* exactly one */
    int method;                            /* NONE for the origin's default */
    bool min_product;
    ShapeOptions shape;
} OriginOptions;

typedef struct {
    Method method;
    const Catalog *catalog;
    SketchSource *source; /* NULL for a model with learned bins */
    const char *kind;     /* of its sketches: "exact", "approximate" or "learned" */
    bool min_product;
    Model model;
    ModelSource approximate;
    Store store;
    ExactSource exact;
    SketchFile file;
} Origin;

/* Whatever the result, origin_close must follow. */
bool origin_open(Stage *stage, const OriginOptions *options, Origin *origin, Error *error);
void origin_close(Origin *origin);

#endif
