/* The output formats of sspn-estimate (docs/formats.md). */
#ifndef SSPN_STAGES_ANSWERS_H
#define SSPN_STAGES_ANSWERS_H

#include "stages/estimating.h"

void answers_write_json(Bytes *out, const Stage *stage, const Workload *workload, const Answer *answers);
/* One number per query or subquery, and "nan" for a refused query; or the explanations, if there are any. */
void answers_write_lines(Bytes *out, const Workload *workload, const Answer *answers);

#endif
