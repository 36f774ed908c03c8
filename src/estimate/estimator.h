/* From a query, or any of its subqueries, to a number. An Estimator is one thread's scratch space. */
#ifndef SSPN_ESTIMATE_ESTIMATOR_H
#define SSPN_ESTIMATE_ESTIMATOR_H

#include "estimate/method.h"
#include "estimate/passing.h"
#include "sketch/contraction.h"

typedef SspnEstimate Estimate;

typedef struct {
    Method method;
    Contractor *contractor;
    Passing passing;
    Arena scratch, subquery_scratch;
    JoinGraph graph;
    JoinPlanner planner;
} Estimator;

/* A method of hashed sketches needs a contractor, which estimators may share; the others need a model with bins. */
Estimator estimator_make(Method method, const Model *model, Contractor *contractor);
void estimator_free(Estimator *estimator);

/* Does the work that all subqueries share. The query must stay as it is until the next call. */
bool estimator_prepare(Estimator *estimator, const Query *query, Error *error);
/* Estimates the prepared query on a set of its relations, which is not empty. */
bool estimator_estimate(Estimator *estimator, uint64_t relations, Estimate *estimate, Error *error);

typedef struct {
    size_t count;
    Estimate *estimates; /* in the order of join_graph_subqueries */
} Subqueries;

/* Estimates every connected subquery of the prepared query. The result lasts until the next estimator_prepare. */
bool estimator_estimate_all(Estimator *estimator, Subqueries *all, Error *error);

#endif
