/* Integer distributions given by a few points of their cumulative curve. */
#ifndef SSPN_GENERATE_DISTRIBUTION_H
#define SSPN_GENERATE_DISTRIBUTION_H

#include "base/common.h"

/* `rows` have a value above the previous point's and at most `value`, evenly spread. The first point has only its own
 * value. A list ends with a point of no rows. */
typedef struct {
    int value;
    double rows;
} Stretch;

/* The value below which the given share of the rows lies. */
int distribution_quantile(const Stretch *stretches, double share);

#endif
