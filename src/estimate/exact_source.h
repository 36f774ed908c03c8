/* Exact sketches, made by scanning and filtering the tables. */
#ifndef SSPN_ESTIMATE_EXACT_SOURCE_H
#define SSPN_ESTIMATE_EXACT_SOURCE_H

#include "base/cache.h"
#include "sketch/request.h"
#include "table/store.h"

typedef struct {
    SketchSource source;
    const Store *store;
    Cache hashes;
} ExactSource;

void exact_source_initialise(ExactSource *exact, const Store *store, SketchShape shape);
void exact_source_free(ExactSource *exact);

#endif
