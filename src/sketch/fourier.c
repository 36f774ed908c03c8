#include "sketch/fourier.h"

/* Plans are estimated, never measured: measuring picks by timing, which would change the rounding from run to run. */
static fftwf_plan make_plan(const Fourier *fourier, bool forward, float *counters, fftwf_complex *spectrum)
{
    int width = (int)fourier->shape.width;
    int depth = (int)fourier->shape.depth;
    int stride = (int)sketch_stride(fourier->shape);
    bool threaded = fourier->threads > 1 && depth > 1 && fftwf_init_threads();
    if (threaded) /* with at most one thread a row, FFTW computes each row as it would alone */
        fftwf_plan_with_nthreads(depth);
    fftwf_plan plan = forward ? fftwf_plan_many_dft_r2c(1, &width, depth, counters, NULL, 1, stride, spectrum, NULL, 1,
                                                        stride / 2, FFTW_ESTIMATE)
                              : fftwf_plan_many_dft_c2r(1, &width, depth, spectrum, NULL, 1, stride / 2, counters, NULL,
                                                        1, stride, FFTW_ESTIMATE);
    if (threaded)
        fftwf_plan_with_nthreads(1);
    return plan;
}

static fftwf_plan find_plan(Fourier *fourier, bool forward, float *counters, fftwf_complex *spectrum)
{
    fftwf_plan *slot = forward ? &fourier->forward : &fourier->backward;
    fftwf_plan plan;
    /* FFTW has one planner per process, and it is not thread-safe. */
#pragma omp critical(fftw_planner)
    {
        if (!*slot)
            *slot = make_plan(fourier, forward, counters, spectrum);
        plan = *slot;
    }
    return plan;
}

bool fourier_forward(Fourier *fourier, const float *counters, float *spectrum)
{
    fftwf_plan plan = find_plan(fourier, true, (float *)counters, (fftwf_complex *)spectrum);
    if (plan)
        fftwf_execute_dft_r2c(plan, (float *)counters, (fftwf_complex *)spectrum);
    return plan;
}

bool fourier_backward(Fourier *fourier, float *spectrum, float *counters)
{
    fftwf_plan plan = find_plan(fourier, false, counters, (fftwf_complex *)spectrum);
    if (plan)
        fftwf_execute_dft_c2r(plan, (fftwf_complex *)spectrum, counters);
    return plan;
}

void fourier_free(Fourier *fourier)
{
#pragma omp critical(fftw_planner)
    {
        if (fourier->forward)
            fftwf_destroy_plan(fourier->forward);
        if (fourier->backward)
            fftwf_destroy_plan(fourier->backward);
    }
    fourier->forward = fourier->backward = NULL;
}
