/* Real Fourier transforms of all the rows of a sketch, by FFTW. Any number of threads may share one Fourier. */
#ifndef SSPN_SKETCH_FOURIER_H
#define SSPN_SKETCH_FOURIER_H

#include <fftw3.h>

#include "sketch/request.h"

/* Zeroed but for `shape` and `threads`, it is ready: plans are made on first use, as many joins need none. */
typedef struct {
    SketchShape shape;
    int threads; /* FFTW's own, which take a row each */
    fftwf_plan forward, backward;
} Fourier;

/* Both arrays have sketch_size floats, come from an arena, and are distinct. */
bool fourier_forward(Fourier *fourier, const float *counters, float *spectrum);
/* Not divided by the width. Destroys `spectrum`. */
bool fourier_backward(Fourier *fourier, float *spectrum, float *counters);
void fourier_free(Fourier *fourier);

#endif
