/* The ways to turn a synopsis into a number. */
#ifndef SSPN_ESTIMATE_METHOD_H
#define SSPN_ESTIMATE_METHOD_H

#include "spn/model.h"

typedef enum { METHOD_FAGMS_MEDIAN, METHOD_FAGMS_MAX, METHOD_BOUND_SKETCH, METHOD_BINNED, METHOD_UPPER_BOUND } Method;

/* Indexed by method and ended by NULL. */
extern const char *const METHOD_NAMES[];
/* The same for the methods that use hashed sketches, which come first. */
extern const char *const SKETCH_METHOD_NAMES[];

static inline bool method_is_binned(Method method)
{
    return method >= METHOD_BINNED;
}

static inline SketchFamily method_family(Method method)
{
    return method == METHOD_BOUND_SKETCH ? FAMILY_BOUND : FAMILY_FAST_AGMS;
}

/* Sets `method` to the one asked for or, for NONE, to the model's default. Fails if the model cannot serve it. */
bool method_for_model(const Model *model, int asked, Method *method, Error *error);

#endif
