#include "sketch/contraction.h"

#include <assert.h>
#include <float.h>
#include <math.h>

#include "base/hash.h"
#include "base/vector.h"

#define MOST_CACHE_PER_USER (512 * MEBIBYTE)

enum { BLOCK = 2048, SIGNALS_PER_USER = 28 };

/* The rows of a sketch, of a message or of either's spectrum. */
typedef struct {
    float *rows;
    double sums[MAX_DEPTH], norms[MAX_DEPTH]; /* L1 and L2 before a transform; only when rounding upwards */
} Signal;

typedef struct {
    Contractor *contractor;
    const JoinTree *tree;
    const SketchRequest *requests;
    SketchShape shape;
    bool rounds_up;
} Contraction;

/* A vertex and one of its junctions, or NONE for the vertex itself. */
typedef struct {
    const Contraction *contraction;
    int vertex, junction;
} Link;

typedef struct {
    int count;
    const Signal *items[MAX_RELATIONS + 1];
} Signals;

void contractor_initialise(Contractor *contractor, SketchSource *source, int users, int transform_threads)
{
    contractor->source = source;
    contractor->fourier = (Fourier){.shape = source->shape, .threads = transform_threads};
    size_t per_user = SIGNALS_PER_USER * (sketch_size(source->shape) * sizeof(float) + 2 * sizeof(Signal));
    cache_initialise(&contractor->cache, (size_t)users * MIN(MAX(per_user, MEBIBYTE), MOST_CACHE_PER_USER));
}

void contractor_free(Contractor *contractor)
{
    cache_free(&contractor->cache);
    fourier_free(&contractor->fourier);
}

static uint64_t other_junctions(Link link)
{
    uint64_t all = link.contraction->tree->junctions_of_vertex[link.vertex];
    return link.junction == NONE ? all : all & ~BIT(link.junction);
}

static uint64_t other_vertices(Link link)
{
    uint64_t all = link.contraction->tree->junctions[link.junction].vertices;
    return link.vertex == NONE ? all : all & ~BIT(link.vertex);
}

static uint64_t inflow_signature(Link link);

/* Of what the vertex sends to the junction. */
static uint64_t message_signature(Link link)
{
    uint64_t signature = link.contraction->requests[link.vertex].signature;
    FOR_EACH_BIT (junction, other_junctions(link))
        signature = hash_combine(signature, inflow_signature((Link){link.contraction, link.vertex, (int)junction}));
    return signature;
}

/* Of the spectrum of what the vertex receives from the junction. */
static uint64_t inflow_signature(Link link)
{
    uint64_t signature = 0;
    FOR_EACH_BIT (vertex, other_vertices(link))
        signature = hash_combine(signature, message_signature((Link){link.contraction, (int)vertex, link.junction}));
    return signature;
}

static bool acquire(Signals *signals, uint64_t signature, CacheBuilder *build, Link link, Error *error)
{
    const Signal *signal = cache_acquire(&link.contraction->contractor->cache, signature, build, &link, error);
    signals->items[signals->count] = signal;
    signals->count += signal != NULL;
    return signal;
}

static void release(const Contraction *contraction, const Signals *signals)
{
    for (int i = 0; i < signals->count; i++)
        cache_release(&contraction->contractor->cache, signals->items[i]);
}

static Signal *create_signal(Arena *arena, SketchShape shape, Error *error)
{
    Signal signal = {.rows = RESERVE(arena, float, sketch_size(shape))};
    Signal *copy = signal.rows ? COPY(arena, Signal, &signal, 1) : NULL;
    return copy || error_memory(error) ? copy : NULL;
}

static void *build_sketch(Arena *arena, const void *recipe, Error *error)
{
    const Link *link = recipe;
    SketchSource *source = link->contraction->contractor->source;
    Signal *signal = create_signal(arena, source->shape, error);
    if (!signal)
        return NULL;
    Arena scratch = {0};
    memset(signal->rows, 0, sketch_size(source->shape) * sizeof(float));
    bool ok = source->sketch(source, &scratch, &link->contraction->requests[link->vertex], signal->rows, error);
    arena_free(&scratch);
    return ok ? signal : NULL;
}

static Signal *transform(Arena *arena, const Contraction *contraction, const float *rows, Error *error)
{
    SketchShape shape = contraction->shape;
    Signal *spectrum = create_signal(arena, shape, error);
    if (!spectrum || !(fourier_forward(&contraction->contractor->fourier, rows, spectrum->rows) || error_memory(error)))
        return NULL;
    for (uint32_t row = 0; contraction->rounds_up && row < shape.depth; row++, rows += sketch_stride(shape)) {
        spectrum->sums[row] = vector_sum(rows, shape.width);
        spectrum->norms[row] = sqrt(vector_dot(rows, rows, shape.width));
    }
    return spectrum;
}

static void *build_sketch_spectrum(Arena *arena, const void *recipe, Error *error)
{
    Arena scratch = {0};
    const Signal *sketch = build_sketch(&scratch, recipe, error);
    Signal *spectrum = sketch ? transform(arena, ((const Link *)recipe)->contraction, sketch->rows, error) : NULL;
    arena_free(&scratch);
    return spectrum;
}

static CacheBuilder build_message;

static bool acquire_messages(Link link, Signals *messages, Error *error)
{
    FOR_EACH_BIT (vertex, other_vertices(link)) {
        Link sender = {link.contraction, (int)vertex, link.junction};
        if (!acquire(messages, message_signature(sender), other_junctions(sender) ? build_message : build_sketch,
                     sender, error))
            return false;
    }
    return true;
}

/* The product of the first `count` signals over a stretch: in `room`, unless there is only one. */
static const float *multiply(const Signals *signals, int count, size_t start, size_t length, float *room)
{
    assert(signals->count > 0);
    const float *product = signals->items[0]->rows + start;
    for (int i = 1; i < count; i++, product = room)
        vector_multiply(room, product, signals->items[i]->rows + start, length);
    return product;
}

static void *build_inflow_spectrum(Arena *arena, const void *recipe, Error *error)
{
    const Link *link = recipe;
    size_t size = sketch_size(link->contraction->shape);
    Arena scratch = {0};
    Signals messages = {0};
    Signal *spectrum = NULL;
    if (acquire_messages(*link, &messages, error)) {
        float *room = RESERVE(&scratch, float, messages.count > 1 ? size : 0);
        if (room || error_memory(error))
            spectrum = transform(arena, link->contraction, multiply(&messages, messages.count, 0, size, room), error);
    }
    release(link->contraction, &messages);
    arena_free(&scratch);
    return spectrum;
}

/* The spectrum of the vertex's own sketch, then those of what its other junctions send it. */
static bool acquire_spectra(Link link, Signals *spectra, Error *error)
{
    uint64_t own = hash_mix(link.contraction->requests[link.vertex].signature);
    if (!acquire(spectra, own, build_sketch_spectrum, link, error))
        return false;
    FOR_EACH_BIT (junction, other_junctions(link)) {
        Link inflow = {link.contraction, link.vertex, (int)junction};
        if (!acquire(spectra, inflow_signature(inflow), build_inflow_spectrum, inflow, error))
            return false;
    }
    return true;
}

/* The first spectrum times the conjugates of the next, up to `count`, over a stretch of floats. */
static const float *correlate(const Signals *spectra, int count, size_t start, size_t length, float *room)
{
    const float *product = spectra->items[0]->rows + start;
    for (int i = 1; i < count; i++, product = room)
        vector_multiply_conjugate(room, product, spectra->items[i]->rows + start, length / 2);
    return product;
}

/* A bound on an FFT's relative error in the L2 norm, which grows with the logarithm of the width. */
static double transform_error(SketchShape shape)
{
    return 4.0 * FLT_EPSILON * (bit_width(shape.width) + 1);
}

/* How far rounding in the spectra can move any one counter of their correlation: by Cauchy-Schwarz, each factor's
 * error meets one other factor's L2 norm and the rest's L1 norms. */
static double correlation_error(const Contraction *contraction, const Signals *spectra, uint32_t row)
{
    double total = 0;
    for (int i = 1; i < spectra->count; i++) {
        double term = 2 * spectra->items[0]->norms[row];
        for (int j = 1; j < spectra->count; j++)
            term *= j == i ? spectra->items[j]->norms[row] : spectra->items[j]->sums[row];
        total += term;
    }
    return transform_error(contraction->shape) * total;
}

static size_t spectrum_length(SketchShape shape)
{
    return 2 * ((size_t)shape.width / 2 + 1);
}

static void finish_message(const Contraction *contraction, const Signals *spectra, float *rows)
{
    SketchShape shape = contraction->shape;
    for (uint32_t row = 0; row < shape.depth; row++, rows += sketch_stride(shape)) {
        vector_scale(rows, 1.0F / (float)shape.width, shape.width);
        vector_fill(rows + shape.width, 0, sketch_stride(shape) - shape.width);
        if (!contraction->rounds_up)
            continue;
        double slack = correlation_error(contraction, spectra, row) +
                       transform_error(shape) * sqrt(vector_dot(rows, rows, shape.width));
        for (uint32_t bin = 0; bin < shape.width; bin++)
            rows[bin] = (float)(rows[bin] < 0 ? slack : rows[bin] + slack);
    }
}

static void *build_message(Arena *arena, const void *recipe, Error *error)
{
    const Link *link = recipe;
    const Contraction *contraction = link->contraction;
    SketchShape shape = contraction->shape;
    Arena scratch = {0};
    Signals spectra = {0};
    Signal *product = acquire_spectra(*link, &spectra, error) ? create_signal(&scratch, shape, error) : NULL;
    Signal *message = product ? create_signal(arena, shape, error) : NULL;
    for (size_t start = 0; message && start < sketch_size(shape); start += sketch_stride(shape))
        correlate(&spectra, spectra.count, start, spectrum_length(shape), product->rows + start);
    bool ok = message && (fourier_backward(&contraction->contractor->fourier, product->rows, message->rows) ||
                          error_memory(error));
    if (ok)
        finish_message(contraction, &spectra, message->rows);
    release(contraction, &spectra);
    arena_free(&scratch);
    return ok ? message : NULL;
}

typedef const float *Combine(const Signals *signals, int count, size_t start, size_t length, float *room);

/* The dot product of the last signal with the combination of the others, in blocks that stay in the cache. */
static double close_stretch(const Signals *signals, Combine *combine, size_t start, size_t end)
{
    float room[BLOCK];
    double sum = 0;
    for (; start < end; start += BLOCK) {
        size_t length = MIN(BLOCK, end - start);
        sum += vector_dot(combine(signals, signals->count - 1, start, length, room),
                          signals->items[signals->count - 1]->rows + start, length);
    }
    return sum;
}

/* By Parseval's theorem the last sum needs no inverse transform. A real signal's spectrum stores each frequency once
 * for itself and its mirror image, except the first and, at an even width, the last. */
static double close_spectra(const Contraction *contraction, const Signals *spectra, uint32_t row)
{
    SketchShape shape = contraction->shape;
    size_t start = row * sketch_stride(shape);
    size_t end = start + spectrum_length(shape);
    size_t mirrored_end = shape.width % 2 ? end : end - 2;
    double sum = close_stretch(spectra, correlate, start, start + 2) +
                 2 * close_stretch(spectra, correlate, start + 2, mirrored_end) +
                 close_stretch(spectra, correlate, mirrored_end, end);
    return sum / shape.width + (contraction->rounds_up ? correlation_error(contraction, spectra, row) : 0);
}

static int vertex_with_most_junctions(const JoinTree *tree, uint64_t component)
{
    int best = bit_first(component);
    FOR_EACH_BIT (vertex, component)
        if (bit_count(tree->junctions_of_vertex[vertex]) > bit_count(tree->junctions_of_vertex[best]))
            best = (int)vertex;
    return best;
}

bool contractor_contract(Contractor *contractor, const JoinTree *tree, uint64_t component,
                         const SketchRequest *requests, double results[MAX_DEPTH], Error *error)
{
    SketchShape shape = contractor->source->shape;
    int centre = vertex_with_most_junctions(tree, component);
    uint64_t junctions = tree->junctions_of_vertex[centre];
    Contraction contraction = {contractor, tree, requests, shape,
                               contractor->source->is_exact && requests[centre].kind != SKETCH_SIGNED};
    bool transitive = bit_count(junctions) == 1;
    Signals signals = {0};
    bool ok = transitive ? acquire_messages((Link){&contraction, NONE, bit_first(junctions)}, &signals, error)
                         : acquire_spectra((Link){&contraction, centre, NONE}, &signals, error);
    for (uint32_t row = 0; ok && row < shape.depth; row++) {
        size_t start = row * sketch_stride(shape);
        results[row] = transitive ? close_stretch(&signals, multiply, start, start + shape.width)
                                  : close_spectra(&contraction, &signals, row);
        if (contraction.rounds_up) /* for the rounding of each vertex's products */
            results[row] *= 1 + 4.0 * FLT_EPSILON * bit_count(component);
    }
    release(&contraction, &signals);
    return ok;
}
