#include "generate/distribution.h"

int distribution_quantile(const Stretch *stretches, double share)
{
    double total = 0;
    for (const Stretch *stretch = stretches; stretch->rows; stretch++)
        total += stretch->rows;
    double rest = share * total;
    const Stretch *stretch = stretches;
    for (; rest >= stretch->rows && stretch[1].rows; stretch++)
        rest -= stretch->rows;
    int span = stretch == stretches ? 1 : stretch->value - stretch[-1].value;
    return stretch->value - span + 1 + MIN((int)(rest / stretch->rows * span), span - 1);
}
