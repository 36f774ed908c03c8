/* How much each key and each row matters to the joins that the schema allows, from the tables alone.
 * A few rows carry most of a join, and a learner that weighs rows alike lets them drown in large clusters. */
#ifndef SSPN_LEARN_IMPORTANCE_H
#define SSPN_LEARN_IMPORTANCE_H

#include "table/domain.h"

/* A number per key that a join may multiply by: its rows in one table, or those rows' partners through another key. */
typedef struct {
    float *values;

    bool is_degree, is_flat; /* flat: at most 1 */
} Signal;

typedef struct {
    int signal_count;
    Signal *signals;    /* first each member's degrees, in order */
    uint32_t **degrees; /* [member][id] */
    float *weights;     /* per id */
} KeyImportance;

typedef struct {
    const Store *store;
    const Catalog *catalog; /* the store's, and perhaps pair keys */
    const Domain *domains;
    KeyImportance *keys; /* per domain */
    float **rows;        /* [table][row] */
} Importance;

/* Fills in the last three fields. `arena` may be shared with parallel tasks. */
bool importance_compute(Arena *arena, Importance *importance, Error *error);

/* The share of a column's rows that each code has, half by number and half by weight. NULL when out of memory. */
float *importance_masses(Arena *arena, const ColumnData *column, const float *weights, uint32_t row_count);

#endif
