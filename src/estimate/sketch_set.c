#include "estimate/sketch_set.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "sketch/sketch_file.h"

enum { SKETCHES_PER_THREAD = 8 };

static bool add_request(SketchSet *set, size_t first_of_query, const SketchRequest *request)
{
    for (size_t i = first_of_query; i < set->count; i++)
        if (set->requests[i].signature == request->signature)
            return true;
    SketchRequest *requests = arena_extend(&set->arena, set->requests, set->count, sizeof *request);
    if (!requests)
        return false;
    set->requests = requests;
    requests[set->count++] = *request;
    return true;
}

static bool add_plan(SketchSet *set, const SketchPlan *plan)
{
    size_t first = set->count;
    for (int index = 0; index < plan->tree->component_count; index++)
        FOR_EACH_BIT (root, sketch_plan_roots(plan, plan->tree->components[index])) {
            SketchRequest requests[MAX_RELATIONS];
            sketch_plan_requests(plan, (int)root, requests);
            FOR_EACH_BIT (vertex, plan->tree->components[index])
                if (!add_request(set, first, &requests[vertex]))
                    return false;
        }
    return true;
}

bool sketch_set_add_query(SketchSet *set, const Query *query, Error *error)
{
    JoinGraph graph;
    JoinPlanner planner;
    JoinTree tree;
    SketchPlan plan;
    if (!join_graph_build(&set->arena, query, &graph, error))
        return false;
    if (!join_planner_build(&set->arena, &graph, set->source->rule, &planner))
        return error_memory(error);
    join_tree_build(&planner, bits_below(graph.vertex_count), &tree);
    return (sketch_plan_build(&set->arena, &tree, set->family, &plan) && add_plan(set, &plan)) || error_memory(error);
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* Sketches of the same columns and hashes come together, while what they share is still cached. */
static int compare_requests(const void *left, const void *right)
{
    const SketchRequest *a = left;
    const SketchRequest *b = right;
    int order = a->table != b->table ? ORDER(a->table, b->table) : ORDER(a->port_count, b->port_count);
    for (int port = 0; !order && port < a->port_count; port++)
        order = ORDER(a->ports[port].columns[0], b->ports[port].columns[0]);
    order = order ? order : ORDER(sketch_request_signature(a, 0), sketch_request_signature(b, 0));
    return order ? order : ORDER(a->signature, b->signature);
}

bool sketch_set_sort(SketchSet *set)
{
    size_t distinct = 0;
    set->uses = NEW(&set->arena, uint32_t, set->count);
    if (!set->uses)
        return false;
    if (set->count)
        qsort(set->requests, set->count, sizeof *set->requests, compare_requests);
    for (size_t i = 0; i < set->count; i++) {
        if (!distinct || set->requests[distinct - 1].signature != set->requests[i].signature)
            set->requests[distinct++] = set->requests[i];
        set->uses[distinct - 1]++;
    }
    set->count = distinct;
    return true;
}

void sketch_set_free(SketchSet *set)
{
    arena_free(&set->arena);
}

typedef struct {
    Bytes section;
    double seconds;
} Built;

typedef struct {
    const SketchSet *set;
    bool reuse;
    size_t start;
    Built *built;
} Batch;

static bool build_section(SketchSource *source, Arena *scratch, const SketchRequest *request, bool encode, Built *built,
                          Error *error)
{
    double start = thread_seconds();
    double rows = 0;
    float *counters = NEW(scratch, float, request->port_count ? sketch_size(source->shape) : 0);
    if (!counters)
        return error_memory(error);
    if (request->port_count ? !source->sketch(source, scratch, request, counters, error)
                            : !source->count(source, scratch, request, &rows, error))
        return false;
    built->seconds += thread_seconds() - start;
    if (encode && request->port_count)
        sketch_file_encode(&built->section, source->shape, counters);
    else if (encode)
        sketch_file_encode_count(&built->section, rows);
    return true;
}

static bool build_one(void *context, size_t index, Error *error)
{
    const Batch *batch = context;
    const SketchSet *set = batch->set;
    bool ok = true;
    batch->built[index].seconds = 0;
    for (uint32_t left = batch->reuse ? 1 : set->uses[batch->start + index]; ok && left; left--) {
        Arena scratch = {0};
        ok = build_section(set->source, &scratch, &set->requests[batch->start + index], left == 1, &batch->built[index],
                           error);
        arena_free(&scratch);
    }
    return ok;
}

bool sketch_set_write(const SketchSet *set, bool reuse, ContainerWriter *writer, SketchCosts *costs, Progress *progress,
                      Error *error)
{
    Arena scratch = {0};
    size_t size = SKETCHES_PER_THREAD * (size_t)parallel_thread_count();
    Batch batch = {set, reuse, 0, NEW(&scratch, Built, size)};
    bool ok = batch.built || error_memory(error);
    *costs = (SketchCosts){.distinct = set->count};
    for (; ok && batch.start < set->count; batch.start += size) {
        size_t count = MIN(size, set->count - batch.start);
        ok = parallel_for(count, build_one, &batch, error);
        for (size_t i = 0; i < count; i++) {
            Built *built = &batch.built[i];
            costs->uses += set->uses[batch.start + i];
            costs->seconds += built->seconds;

            ok = ok &&
                 container_add(writer, sketch_file_section(&set->requests[batch.start + i]), &built->section, error);
            bytes_free(&built->section);
        }
        progress_advance(progress, "sketching", batch.start + count, set->count);
    }
    arena_free(&scratch);
    return ok;
}
