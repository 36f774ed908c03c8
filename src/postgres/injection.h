/* Row counts from the sspn.rows setting, so that any estimator can be replayed. */
#ifndef SSPN_POSTGRES_INJECTION_H
#define SSPN_POSTGRES_INJECTION_H

#include "postgres.h"

#include "nodes/pathnodes.h"

typedef struct {
    List *aliases;
    double rows;
    Relids relids; /* once bound */
} Injected;

/* Makes a list of Injected. Returns NULL, or where the text goes wrong. */
const char *injection_parse(const char *text, List **entries);
/* The entries whose aliases each name exactly one relation at this query level. */
List *injection_bind(PlannerInfo *root, const char *text);

#endif
