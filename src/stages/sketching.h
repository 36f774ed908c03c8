/* The work of sspn-sketch-exact and sspn-sketch-approx, which differ only in where their sketches come from. */
#ifndef SSPN_STAGES_SKETCHING_H
#define SSPN_STAGES_SKETCHING_H

#include "stages/origin.h"

typedef struct {
    OriginOptions origin;
    const char *workload, *out;
    bool no_reuse;
} SketchingSettings;

/* A Program's `run`, for SketchingSettings. */
bool sketching_run(Stage *stage, void *settings, Error *error);

#endif
