/* Answers every query of a workload, in parallel. */
#ifndef SSPN_STAGES_ESTIMATING_H
#define SSPN_STAGES_ESTIMATING_H

#include "estimate/estimator.h"
#include "sql/workload.h"
#include "stages/origin.h"

typedef enum { ASK_ESTIMATE, ASK_SUBQUERIES, ASK_EXPLANATION } Question;

typedef struct {
    Estimate estimate;
    double microseconds;
    Subqueries subqueries;   /* if asked for */
    const char *explanation; /* likewise */
} Answer;

/* One answer per entry, in the workload's arena; a query that fails gets a refusal. NULL on failure. */
Answer *estimating_run(Stage *stage, Origin *origin, Workload *workload, Question question, Error *error);

#endif
