/* A stage's workload: reading it, and reporting the queries that got no answer. */
#ifndef SSPN_STAGES_QUERIES_H
#define SSPN_STAGES_QUERIES_H

#include "estimate/sketch_set.h"
#include "sql/workload.h"
#include "stages/stage.h"

/* Reads the file at `path` or, if that is NULL, the statements in `sql`, and parses them.
 * Whatever the result, workload_free must follow. */
bool queries_load(Stage *stage, const char *path, const char *sql, const Catalog *catalog, Workload *workload,
                  Error *error);
/* Fills an empty set with the distinct sketches of the queries that have any, and reports the others. */
bool queries_gather_sketches(Stage *stage, Workload *workload, SketchSet *set, Error *error);
/* Prints each refusal, in order, and makes the exit status 1 if there is any. */
void queries_report_refusals(Stage *stage, const Workload *workload);

#endif
