/* Contracts the sketches of a join tree to one number per row. Members of a junction multiply counter by counter; a
 * relation with several keys passes on a cross-correlation, by FFT. Sketches and spectra are cached, so subqueries
 * of one query share them. */
#ifndef SSPN_SKETCH_CONTRACTION_H
#define SSPN_SKETCH_CONTRACTION_H

#include "base/cache.h"
#include "sketch/fourier.h"

/* Any number of threads may share one Contractor. */
typedef struct {
    SketchSource *source;
    Cache cache;
    Fourier fourier;
} Contractor;

/* `users` threads will share it. With just one, FFTW may be given `transform_threads` of its own. */
void contractor_initialise(Contractor *contractor, SketchSource *source, int users, int transform_threads);
void contractor_free(Contractor *contractor);

/* Contracts a component of two or more vertices, whose sketches are `requests[vertex]`. Exact counts and degrees give
 * results that are never below what exact arithmetic would give. */
bool contractor_contract(Contractor *contractor, const JoinTree *tree, uint64_t component,
                         const SketchRequest *requests, double results[MAX_DEPTH], Error *error);

#endif
