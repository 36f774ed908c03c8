/* Estimates a join tree from hashed sketches, wherever they come from. */
#ifndef SSPN_ESTIMATE_SKETCH_ESTIMATE_H
#define SSPN_ESTIMATE_SKETCH_ESTIMATE_H

#include "estimate/method.h"
#include "sketch/contraction.h"

/* A Fast-AGMS estimate may be negative. */
bool sketch_estimate(Contractor *contractor, Arena *scratch, const JoinTree *tree, Method method, double *rows,
                     Error *error);

#endif
