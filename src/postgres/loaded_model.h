/* The backend's copy of the model that sspn.model names. */
#ifndef SSPN_POSTGRES_LOADED_MODEL_H
#define SSPN_POSTGRES_LOADED_MODEL_H

#include "postgres.h"

#include "sspn.h"

typedef struct {
    SspnModel *model;
    SspnEstimator *estimator;
    bool *warned; /* per table: that it does not match the database's */
} LoadedModel;

/* Loads the model if the settings or its file have changed, which frees the earlier one. NULL if there is none to use;
 * the reason has then been given once, as a warning. */
const LoadedModel *loaded_model_refresh(void);

#endif
