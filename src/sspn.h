/* sspn: join cardinality estimation from a small model. */
#ifndef SSPN_H
#define SSPN_H

#define SSPN_VERSION "1.0.0"

/* Why a call failed: one line that names the place, the cause and, where there is one, the way out. */
typedef struct {
    char message[1024];
} SspnError;

/* What an estimate had to assume because the model does not hold the answer. */
typedef enum {
    SSPN_ASSUMED_UNDECLARED_JOIN = 1 << 0,
    SSPN_ASSUMED_CYCLE = 1 << 1,
    SSPN_ASSUMED_SAME_ROW = 1 << 2,
    SSPN_ASSUMED_PATTERN = 1 << 3
} SspnAssumption;

#endif
