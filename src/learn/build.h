/* Builds a model in memory, at one resolution. */
#ifndef SSPN_LEARN_BUILD_H
#define SSPN_LEARN_BUILD_H

#include "base/progress.h"
#include "learn/importance.h"
#include "learn/resolution.h"
#include "learn/settings.h"

typedef struct {
    const Store *store;
    const Catalog *catalog; /* the model's; it must outlive the model */
    const TrainSettings *settings;
    const Importance *importance; /* NULL if the settings need none */
    Resolution resolution;
    Progress *progress;
} Blueprint;

/* Adds the time until the structure was known to `structure_seconds`. Whatever the result, model_free must follow.
 * The model is fit only to be encoded: what loading derives is missing. */
bool build_model(const Blueprint *blueprint, Model *model, double *structure_seconds, Error *error);

#endif
