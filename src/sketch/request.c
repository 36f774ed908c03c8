#include "sketch/request.h"

#include "base/hash.h"

bool sketch_shape_check(SketchShape shape, Error *error)
{
    return (shape.width && shape.depth && shape.depth <= MAX_DEPTH && shape.width <= MAX_COUNTERS / shape.depth) ||
           error_set(error, "width %u times depth %u is beyond the limit of %u counters in at most %d rows",
                     shape.width, shape.depth, MAX_COUNTERS, MAX_DEPTH);
}

void sketch_shape_encode(Bytes *out, SketchShape shape)
{
    encode_number(out, shape.width);
    encode_number(out, shape.depth);
    encode_number(out, shape.seed);
}

SketchShape sketch_shape_decode(Decoder *in)
{
    SketchShape shape;
    Error ignored;
    shape.width = (uint32_t)decode_number(in, UINT32_MAX);
    shape.depth = (uint32_t)decode_number(in, UINT32_MAX);
    shape.seed = decode_number(in, INT64_MAX);
    decode_require(in, sketch_shape_check(shape, &ignored), "its width or depth is out of range");
    return shape;
}

/* The hashes that one query has used so far; each must be used once, to be independent of the others. */
typedef struct {
    int count;
    uint64_t names[2 * MAX_RELATIONS];
} HashNames;

static uint64_t claim_name(HashNames *used, uint64_t name)
{
    for (int i = 0; i < used->count; i++) /* a name's successors come later in the list */
        if (used->names[i] == name)
            name = hash_combine(name, 1);
    return used->names[used->count++] = name;
}

static Port *find_port(const SketchPlan *plan, int vertex, int junction)
{
    Port *port = plan->ports[vertex];
    while (port->junction != junction)
        port++;
    return port;
}

static bool build_ports(Arena *arena, SketchPlan *plan, int vertex)
{
    const JoinTree *tree = plan->tree;
    Port *ports = plan->ports[vertex] = NEW(arena, Port, bit_count(tree->junctions_of_vertex[vertex]));
    int count = 0;
    if (!ports)
        return false;
    FOR_EACH_BIT (index, tree->junctions_of_vertex[vertex]) {
        const Junction *junction = &tree->junctions[index];
        Port port = {.junction = (int)index,
                     .columns = NEW(arena, int, bit_count(junction->classes)),
                     .sign_hashes = NEW(arena, uint64_t, bit_count(junction->vertices))};
        if (!port.columns || !port.sign_hashes)
            return false;
        FOR_EACH_BIT (class_index, junction->classes)
            port.columns[port.width++] = tree->graph->vertices[vertex].column_of_class[class_index];
        int at = count++;
        for (; at && ports[at - 1].columns[0] > port.columns[0]; at--)
            ports[at] = ports[at - 1];
        ports[at] = port;
    }
    return true;
}

/* The hub's sketch changes with the junction's other members, so it should be the cheapest to make and transform. */
static int choose_hub(const JoinTree *tree, const Junction *junction)
{
    int hub = NONE;
    uint64_t lowest = UINT64_MAX;
    FOR_EACH_BIT (vertex, junction->vertices) {
        uint64_t cost = (uint64_t)bit_count(tree->junctions_of_vertex[vertex]) << 32 |
                        vertex_table(tree->graph, (int)vertex)->row_count;
        if (cost < lowest) {
            lowest = cost;
            hub = (int)vertex;
        }
    }
    return hub;
}

static void assign_hashes(SketchPlan *plan, int index, HashNames *used)
{
    const JoinGraph *graph = plan->tree->graph;
    const Junction *junction = &plan->tree->junctions[index];
    int hub = choose_hub(plan->tree, junction);
    Port *hub_port = find_port(plan, hub, index);
    const Table *hub_table = vertex_table(graph, hub);
    int key = table_key_of_column(hub_table, hub_port->columns[0]);
    uint64_t bin_hash =
        claim_name(used, hash_combine(0, key == NONE ? UINT64_MAX : (uint64_t)hub_table->keys[key].domain));
    FOR_EACH_BIT (vertex, junction->vertices) {
        Port *port = find_port(plan, (int)vertex, index);
        port->bin_hash = bin_hash;
        if (port == hub_port || plan->family != FAMILY_FAST_AGMS)
            continue;
        uint64_t sign =
            claim_name(used, hash_combine(1 + (uint64_t)graph->vertices[vertex].table, (uint64_t)port->columns[0]));
        port->sign_hashes[port->sign_count++] = hub_port->sign_hashes[hub_port->sign_count++] = sign;
    }
}

bool sketch_plan_build(Arena *arena, const JoinTree *tree, SketchFamily family, SketchPlan *plan)
{
    plan->tree = tree;
    plan->family = family;
    FOR_EACH_BIT (vertex, tree->vertices)
        if (!build_ports(arena, plan, (int)vertex))
            return false;
    HashNames used = {0};
    for (int index = 0; index < tree->junction_count; index++)
        assign_hashes(plan, index, &used);
    return true;
}

uint64_t sketch_plan_roots(const SketchPlan *plan, uint64_t component)
{
    return plan->family == FAMILY_BOUND ? component : BIT(bit_first(component));
}

uint64_t sketch_request_signature(const SketchRequest *request, uint64_t selection)
{
    uint64_t signature = hash_combine(hash_combine(selection, request->kind), (uint64_t)request->degree_port);
    for (const Port *port = request->ports; port < request->ports + request->port_count; port++) {
        uint64_t signs = 0;
        for (int i = 0; i < port->sign_count; i++)
            signs += port->sign_hashes[i];
        signature = hash_combine(hash_combine(signature, port->bin_hash), signs);
        for (int i = 0; i < port->width; i++)
            signature = hash_combine(signature, (uint64_t)port->columns[i]);
    }
    return signature;
}

static void request_subtree(const SketchPlan *plan, int vertex, int towards_root, SketchRequest *requests)
{
    const JoinTree *tree = plan->tree;
    const Vertex *source = &tree->graph->vertices[vertex];
    SketchRequest *request = &requests[vertex];
    *request = (SketchRequest){.table = source->table,
                               .filter = source->filter,
                               .ports = plan->ports[vertex],
                               .port_count = bit_count(tree->junctions_of_vertex[vertex]),
                               .degree_port = NONE};
    if (plan->family == FAMILY_BOUND)
        request->kind = towards_root == NONE ? SKETCH_COUNTS : SKETCH_DEGREES;
    if (request->kind == SKETCH_DEGREES)
        request->degree_port = (int)(find_port(plan, vertex, towards_root) - request->ports);
    request->signature = sketch_request_signature(request, source->signature);
    FOR_EACH_BIT (index, tree->junctions_of_vertex[vertex])
        if ((int)index != towards_root)
            FOR_EACH_BIT (child, tree->junctions[index].vertices & ~BIT(vertex))
                request_subtree(plan, (int)child, (int)index, requests);
}

void sketch_plan_requests(const SketchPlan *plan, int root, SketchRequest *requests)
{
    request_subtree(plan, root, NONE, requests);
}
