/* Reads every table into a tables file, and finds the join keys. */
#ifndef SSPN_STAGES_INGESTING_H
#define SSPN_STAGES_INGESTING_H

#include "stages/stage.h"
#include "table/ingest_config.h"

typedef struct {
    const char *schema, *data, *postgres, *config, *joins_from, *out;
    bool strict;
} IngestSettings;

/* A Program's `run`, for IngestSettings. */
bool ingesting_run(Stage *stage, void *settings, Error *error);

#endif
