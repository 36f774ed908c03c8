/* What message passing over learned bins needs from an arithmetic. There are two: expected counts, and upper bounds.
 * Each gives its own meaning to a selection, which has a value per key leaf, and to a message, which has one per bin.
 * A function that returns a pointer returns NULL when out of memory. */
#ifndef SSPN_ESTIMATE_ALGEBRA_H
#define SSPN_ESTIMATE_ALGEBRA_H

#include "query/boxes.h"
#include "spn/model.h"

/* A message that arrives at one of a table's keys. */
typedef struct {
    int key;
    const void *message;
} Inflow;

/* A table sending a message through one of its keys. */
typedef struct {
    const TableModel *table;
    const BinnedDomain *domain;
    const void *selection;
    int key, inflow_count;
    const Inflow *inflows;
    bool keeps_null; /* the key is only filtered, not joined */
} Sending;

typedef struct {
    GapRule gaps;
    /* The rows that pass any of the disjoint boxes. */
    const void *(*select_rows)(Arena *arena, Arena *scratch, const Network *network, Boxes boxes);
    double (*count_rows)(const Network *network, const void *selection);
    /* A message in which the keys that pass count once. A constraint's `column` is a part of the key. */
    const void *(*select_keys)(Arena *arena, const BinnedDomain *domain, Box box);
    const void *(*send)(Arena *arena, Arena *scratch, const Sending *sending);
    /* The join of two or more messages. */
    const void *(*meet)(Arena *arena, const BinnedDomain *domain, const void *const *messages, int count);

    double (*total)(const BinnedDomain *domain, const void *message);
    bool tries_every_root; /* and keeps the least result */
} Algebra;

extern const Algebra EXPECTATION, UPPER_BOUND;

#endif
