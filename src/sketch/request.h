/* Which sketches a join needs. Bin hashes belong to junctions and sign hashes to the edges of a star within each
 * junction, so a relation's sketch depends on the query's shape. Hashes are named after the tables and columns that
 * they serve, not after positions in the query, so that the same sketch recurs in as many subqueries as it can. */
#ifndef SSPN_SKETCH_REQUEST_H
#define SSPN_SKETCH_REQUEST_H

#include "query/join_tree.h"

enum { MAX_DEPTH = 32 };
#define MAX_COUNTERS (UINT32_C(1) << 26)

/* `depth` independent rows of `width` counters. */
typedef struct {
    uint32_t width, depth;
    uint64_t seed;
} SketchShape;

#define SKETCH_SHAPE_DEFAULT ((SketchShape){.width = 100000, .depth = 5, .seed = 1})

/* From one row to the next, in floats: room for the row's spectrum, and aligned for FFTW. */
static inline size_t sketch_stride(SketchShape shape)
{
    return ((size_t)shape.width + 2 + 15) / 16 * 16;
}

static inline size_t sketch_size(SketchShape shape)
{
    return shape.depth * sketch_stride(shape);
}

bool sketch_shape_check(SketchShape shape, Error *error);
void sketch_shape_encode(Bytes *out, SketchShape shape);
SketchShape sketch_shape_decode(Decoder *in);

/* The numbers are stored in files. */
typedef enum { FAMILY_FAST_AGMS, FAMILY_BOUND } SketchFamily;
typedef enum { SKETCH_SIGNED, SKETCH_COUNTS, SKETCH_DEGREES } SketchKind;

/* Where a relation meets one junction. */
typedef struct {
    int junction;
    int width, sign_count;
    int *columns;
    uint64_t bin_hash;
    uint64_t *sign_hashes; /* the key's sign is their product */
} Port;

/* One sketch of one selection. Without ports, it stands for the selection's number of rows. */
typedef struct {
    int table;
    const Filter *filter;
    SketchKind kind;
    int port_count;
    const Port *ports;
    int degree_port; /* degrees are per key of this port */
    uint64_t signature;
} SketchRequest;

/* Adds the request's kind and hashes to the signature of what is sketched. */
uint64_t sketch_request_signature(const SketchRequest *request, uint64_t selection);

typedef struct {
    const JoinTree *tree;
    SketchFamily family;
    Port *ports[MAX_RELATIONS]; /* per vertex, in order of column */
} SketchPlan;

bool sketch_plan_build(Arena *arena, const JoinTree *tree, SketchFamily family, SketchPlan *plan);
/* The vertices that can be the root of a Bound Sketch estimate. Fast-AGMS has no root, so this names just one. */
uint64_t sketch_plan_roots(const SketchPlan *plan, uint64_t component);
/* Fills `requests[vertex]` for the component of `root`: counts for the root, and degrees towards it for the rest. */
void sketch_plan_requests(const SketchPlan *plan, int root, SketchRequest *requests);

/* Where sketches come from: a scan, a model or a file. Any number of threads may use one at once. */
typedef struct SketchSource {
    const Catalog *catalog;
    JoinRule rule;
    SketchShape shape;
    bool is_exact;
    /* `counters` has sketch_size zeros. */
    bool (*sketch)(struct SketchSource *source, Arena *scratch, const SketchRequest *request, float *counters,
                   Error *error);
    bool (*count)(struct SketchSource *source, Arena *scratch, const SketchRequest *request, double *rows,
                  Error *error);
} SketchSource;

#endif
