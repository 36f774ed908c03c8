#include "learn/splitter.h"

#include <string.h>

#include "base/hash.h"
#include "base/parallel.h"

enum { SAMPLE_PER_GROUP = 48, STEPS = 32, LANES = 16, ROUTING_BLOCK = 1 << 14, ROUTED_TOGETHER = 8 };

/* A node of the tree of cuts. Points up to `threshold` go to node `children`, the rest to the one after. */
typedef struct {
    uint32_t start, end; /* its stretch of the sample's order */
    uint32_t children;   /* 0 for a leaf */
    uint32_t group;
    int axis;
    uint16_t threshold;
    float gain;
} Node;

typedef struct {
    Arena arena;
    const Points *points;
    int axis_count;
    size_t stride; /* of `moments`: the axes, the weight, and padding */
    uint32_t sample_count;
    uint16_t *coordinates; /* [sampled point][axis] */
    float *moments;        /* [sampled point]: its weight times each coordinate, then its weight */
    uint32_t *order;
    float *sums; /* [axis][step][stride], and then one axis's suffix sums */
    uint32_t node_count, heap_count;
    Node *nodes;
    uint32_t *heap; /* of leaves, by gain */
    uint32_t *group_of;
} Splitter;

/* A point is drawn with a chance that grows with its weight, and then stands for those that were not. */
static bool draw_sample(Splitter *splitter, uint32_t size, uint64_t seed)
{
    const Points *points = splitter->points;
    size_t axes = (size_t)splitter->axis_count;
    double total = 0;
    for (uint32_t point = 0; point < points->count; point++)
        total += points->weights[point];
    size_t most = MIN(points->count, (size_t)size + size / 4 + 64);
    double least = points->count <= most ? 0 : total / size;
    splitter->coordinates = RESERVE(&splitter->arena, uint16_t, most * axes);
    splitter->moments = NEW(&splitter->arena, float, most * splitter->stride);
    splitter->order = RESERVE(&splitter->arena, uint32_t, most);
    if (!splitter->coordinates || !splitter->moments || !splitter->order)
        return false;
    Random random = {seed};
    for (uint32_t point = 0; point < points->count && splitter->sample_count < most; point++) {
        if (points->weights[point] < least * random_uniform(&random))
            continue;
        uint32_t index = splitter->order[splitter->sample_count] = splitter->sample_count;
        float *moments = splitter->moments + index * splitter->stride;
        points->locate(points->context, point, splitter->coordinates + index * axes);
        moments[axes] = (float)(MAX(points->weights[point], least) / total);
        for (size_t axis = 0; axis < axes; axis++)
            moments[axis] = moments[axes] * points->lengths[axis] * (float)splitter->coordinates[index * axes + axis] /
                            COORDINATE_RANGE;
        splitter->sample_count++;
    }
    return true;
}

static inline void add_moments(float *restrict sum, const float *restrict moments, size_t stride)
{
    for (size_t start = 0; start < stride; start += LANES)
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++)
            sum[start + lane] += moments[start + lane];
}

/* The fall in weighted variance from parting two sets: the distance of their means, weighted. */
static inline float gain_of(const float *left, const float *right, size_t axes)
{
    float left_share = 1 / left[axes];
    float right_share = 1 / right[axes];
    float distance = 0;
    for (size_t axis = 0; axis < axes; axis++) {
        float difference = left[axis] * left_share - right[axis] * right_share;
        distance += difference * difference;
    }
    return distance / (left_share + right_share);
}

/* A node's extent along one axis, in STEPS steps of a power of two. */
typedef struct {
    uint16_t low, high;
    int shift;
} Extent;

static inline void measure_extents(const Splitter *splitter, const Node *node, Extent *extents)
{
    size_t axes = (size_t)splitter->axis_count;
    for (size_t axis = 0; axis < axes; axis++)
        extents[axis] = (Extent){UINT16_MAX, 0, 0};
    for (uint32_t i = node->start; i < node->end; i++)
        for (size_t axis = 0; axis < axes; axis++) {
            uint16_t coordinate = splitter->coordinates[splitter->order[i] * axes + axis];
            extents[axis].low = MIN(extents[axis].low, coordinate);
            extents[axis].high = MAX(extents[axis].high, coordinate);
        }
    for (size_t axis = 0; axis < axes; axis++)
        extents[axis].shift = bit_width((uint16_t)(extents[axis].high - extents[axis].low) / STEPS);
}

/* Tries a cut after each occupied step. The far side is summed on its own, as subtracting would lose light points. */
static inline void scan_axis(const Splitter *splitter, Node *node, int axis, Extent extent)
{
    size_t stride = splitter->stride;
    size_t axes = (size_t)splitter->axis_count;
    const float *sums = splitter->sums + (size_t)axis * STEPS * stride;
    float *suffixes = splitter->sums + axes * STEPS * stride;
    int last = (extent.high - extent.low) >> extent.shift;
    memcpy(suffixes, sums, (size_t)(last + 1) * stride * sizeof *sums);
    for (int step = last - 1; step > 0; step--)
        add_moments(suffixes + step * stride, suffixes + (step + 1) * stride, stride);
    float *prefix = suffixes; /* the first suffix is never needed */
    for (int step = 0; step < last; step++) {
        if (step)
            add_moments(prefix, sums + step * stride, stride);
        float gain = sums[step * stride + axes] > 0 ? gain_of(prefix, suffixes + (step + 1) * stride, axes) : 0;
        if (gain > node->gain) {
            node->gain = gain;
            node->axis = axis;
            node->threshold = (uint16_t)(extent.low + ((step + 1) << extent.shift) - 1);
        }
    }
}

VECTORISED static void find_cut(const Splitter *splitter, Node *node)
{
    size_t axes = (size_t)splitter->axis_count;
    size_t stride = splitter->stride;
    Extent extents[MOST_AXES];
    measure_extents(splitter, node, extents);
    memset(splitter->sums, 0, axes * STEPS * stride * sizeof *splitter->sums);
    for (uint32_t i = node->start; i < node->end; i++) {
        size_t point = splitter->order[i];
        for (size_t axis = 0; axis < axes; axis++) {
            size_t step =
                (size_t)(splitter->coordinates[point * axes + axis] - extents[axis].low) >> extents[axis].shift;
            add_moments(splitter->sums + (axis * STEPS + step) * stride, splitter->moments + point * stride, stride);
        }
    }
    for (int axis = 0; axis < splitter->axis_count; axis++)
        if (extents[axis].low < extents[axis].high)
            scan_axis(splitter, node, axis, extents[axis]);
}

static void add_leaf(Splitter *splitter, uint32_t start, uint32_t end)
{
    uint32_t index = splitter->node_count++;
    Node *node = &splitter->nodes[index];
    *node = (Node){.start = start, .end = end};
    if (end - start > 1)
        find_cut(splitter, node);
    if (!(node->gain > 0))
        return;
    uint32_t at = splitter->heap_count++;
    for (; at && splitter->nodes[splitter->heap[(at - 1) / 2]].gain < node->gain; at = (at - 1) / 2)
        splitter->heap[at] = splitter->heap[(at - 1) / 2];
    splitter->heap[at] = index;
}

static Node *take_best_leaf(Splitter *splitter)
{
    uint32_t *heap = splitter->heap;
    Node *best = &splitter->nodes[heap[0]];
    uint32_t moved = heap[--splitter->heap_count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < splitter->heap_count; at = child, child = 2 * at + 1) {
        child += child + 1 < splitter->heap_count &&
                 splitter->nodes[heap[child + 1]].gain > splitter->nodes[heap[child]].gain;
        if (splitter->nodes[heap[child]].gain <= splitter->nodes[moved].gain)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return best;
}

static void cut(Splitter *splitter, Node *node)
{
    uint32_t middle = node->start;
    for (uint32_t i = node->start; i < node->end; i++) {
        uint32_t point = splitter->order[i];
        splitter->order[i] = splitter->order[middle];
        splitter->order[middle] = point;
        middle +=
            splitter->coordinates[(size_t)point * (size_t)splitter->axis_count + (size_t)node->axis] <= node->threshold;
    }
    node->children = splitter->node_count;
    add_leaf(splitter, node->start, middle);
    add_leaf(splitter, middle, node->end);
}

/* In the order of the tree, so that similar groups have close numbers, which packs well. */
static uint32_t number_groups(Splitter *splitter)
{
    uint32_t *stack = splitter->heap;
    uint32_t depth = 1;
    uint32_t count = 0;
    for (stack[0] = 0; depth;) {
        Node *node = &splitter->nodes[stack[--depth]];
        if (node->children) {
            stack[depth++] = node->children + 1;
            stack[depth++] = node->children;
        } else {
            node->group = count++;
        }
    }
    return count;
}

/* Several points descend in step, so that their unpredictable paths overlap in the processor. */
static bool route_block(void *context, size_t block, Error *error)
{
    (void)error;
    const Splitter *splitter = context;
    const Points *points = splitter->points;
    uint32_t end = (uint32_t)MIN((block + 1) * ROUTING_BLOCK, points->count);
    for (uint32_t first = (uint32_t)block * ROUTING_BLOCK; first < end; first += ROUTED_TOGETHER) {
        uint16_t coordinates[ROUTED_TOGETHER][MOST_AXES];
        uint32_t at[ROUTED_TOGETHER] = {0};
        for (uint32_t i = 0; i < ROUTED_TOGETHER; i++)
            points->locate(points->context, MIN(first + i, end - 1), coordinates[i]);
        for (uint32_t moving = splitter->nodes[0].children; moving;) {
            moving = 0;
            for (uint32_t i = 0; i < ROUTED_TOGETHER; i++) {
                const Node *node = &splitter->nodes[at[i]];
                uint32_t next = node->children + (coordinates[i][node->axis] > node->threshold);
                at[i] = node->children ? next : at[i];
                moving |= node->children;
            }
        }
        for (uint32_t i = 0; i < MIN(ROUTED_TOGETHER, end - first); i++)
            splitter->group_of[first + i] = splitter->nodes[at[i]].group;
    }
    return true;
}

bool splitter_split(const Points *points, uint32_t most_groups, uint64_t seed, uint32_t *group_of,
                    uint32_t *group_count, Error *error)
{
    size_t axes = (size_t)points->axis_count;
    Splitter splitter = {
        .points = points, .axis_count = points->axis_count, .stride = (axes / LANES + 1) * LANES, .group_of = group_of};
    splitter.sums = RESERVE(&splitter.arena, float, (axes + 1) * STEPS * splitter.stride);
    splitter.nodes = RESERVE(&splitter.arena, Node, 2 * (size_t)most_groups);
    splitter.heap = RESERVE(&splitter.arena, uint32_t, (size_t)most_groups + 1);
    bool ok = (splitter.sums && splitter.nodes && splitter.heap &&
               draw_sample(&splitter, SAMPLE_PER_GROUP * most_groups, seed)) ||
              error_memory(error);
    if (ok) {
        add_leaf(&splitter, 0, splitter.sample_count);
        for (uint32_t groups = 1; groups < most_groups && splitter.heap_count; groups++)
            cut(&splitter, take_best_leaf(&splitter));
        *group_count = number_groups(&splitter);
        ok = parallel_for(((size_t)points->count + ROUTING_BLOCK - 1) / ROUTING_BLOCK, route_block, &splitter, error);
    }
    arena_free(&splitter.arena);
    return ok;
}
