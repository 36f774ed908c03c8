/* The distinct sketches that a workload needs, and writing them to a file. */
#ifndef SSPN_ESTIMATE_SKETCH_SET_H
#define SSPN_ESTIMATE_SKETCH_SET_H

#include "base/container.h"
#include "base/progress.h"
#include "sketch/request.h"

/* Zeroed but for the first two fields, it is empty. It points into the queries added to it. */
typedef struct {
    SketchSource *source;
    SketchFamily family;
    Arena arena;
    size_t count; /* of requests, repeats included until they are sorted */
    SketchRequest *requests;
    uint32_t *uses; /* once sorted: how many subqueries need each */
} SketchSet;

bool sketch_set_add_query(SketchSet *set, const Query *query, Error *error);
/* Removes repeats; nothing may be added afterwards. */
bool sketch_set_sort(SketchSet *set);
void sketch_set_free(SketchSet *set);

typedef struct {
    uint64_t distinct, uses;
    double seconds; /* of processor time spent building, summed over threads */
} SketchCosts;

/* Builds the sketches in parallel and writes their sections; memory does not grow with their number. Without
 * `reuse`, each is built once per use, which changes only the time. */
bool sketch_set_write(const SketchSet *set, bool reuse, ContainerWriter *writer, SketchCosts *costs, Progress *progress,
                      Error *error);

#endif
