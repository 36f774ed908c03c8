/* Estimates every query of a workload, in parallel, and formats the results. */
#ifndef SSPN_STAGES_ESTIMATING_H
#define SSPN_STAGES_ESTIMATING_H

#include "estimate/estimator.h"
#include "sql/workload.h"
#include "stages/origin.h"

typedef struct {
    Estimate estimate;
    double microseconds;
} Answer;

/* One answer per entry, in the workload's arena; a query that fails gets a refusal. NULL on failure. */
Answer *estimating_run(Stage *stage, Origin *origin, Workload *workload, Error *error);
void estimating_write_json(Bytes *out, const Stage *stage, const Workload *workload, const Answer *answers);
/* One number per query, and "nan" for a refused one. */
void estimating_write_lines(Bytes *out, const Workload *workload, const Answer *answers);

#endif
