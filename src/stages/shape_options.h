/* --width, --depth and --seed, which every stage that makes or uses sketches takes. */
#ifndef SSPN_STAGES_SHAPE_OPTIONS_H
#define SSPN_STAGES_SHAPE_OPTIONS_H

#include "sketch/request.h"
#include "stages/stage.h"

/* Each is NONE until given. */
typedef struct {
    int64_t width, depth, seed;
} ShapeOptions;

typedef struct {
    Option items[4];
} ShapeOptionTable;

/* Sets all of `options` to NONE and returns their table. */
ShapeOptionTable shape_options_table(ShapeOptions *options);
/* Overrides `shape` with what was given, checks it, and records it in the manifest. */
bool shape_options_apply(Stage *stage, ShapeOptions options, SketchShape *shape, Error *error);

#endif
