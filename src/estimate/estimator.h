/* From a query, or any of its subqueries, to a number. An Estimator is one thread's scratch space. */
#ifndef SSPN_ESTIMATE_ESTIMATOR_H
#define SSPN_ESTIMATE_ESTIMATOR_H

#include "estimate/method.h"
#include "sketch/contraction.h"

typedef struct {
    double rows;
    unsigned assumptions; /* SspnAssumption flags */
} Estimate;

/* Zeroed but for the first two fields, it is ready. Estimators may share a contractor. */
typedef struct {
    Method method;
    Contractor *contractor;
    Arena scratch;
    JoinGraph graph;
    JoinPlanner planner;
} Estimator;

/* Does the work that all subqueries share. The query must stay as it is until the next call. */
bool estimator_prepare(Estimator *estimator, const Query *query, Error *error);
/* Estimates the prepared query on a set of its relations, which is not empty. */
bool estimator_estimate(Estimator *estimator, uint64_t relations, Estimate *estimate, Error *error);
void estimator_free(Estimator *estimator);

#endif
