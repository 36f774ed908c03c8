#include "estimate/passing.h"

#include <float.h>
#include <math.h>

#include "base/hash.h"
#include "estimate/key_filters.h"

/* A query with very many subqueries starts its memo afresh at this size. */
#define LARGEST_MEMO (64 * MEBIBYTE)

typedef struct {
    Passing *passing;
    const JoinTree *tree;
    KeyUsage usage[MAX_RELATIONS];
    bool sampled_pattern;
    Error *error;
} Pass;

/* Where a vertex's key is: at a junction of the tree or, with NONE, alone with its filter. */
typedef struct {
    int vertex, key, junction;
} Place;

/* A result to remember, with what was assumed on the way to it. */
typedef struct {
    const void *value;
    bool sampled_pattern;
} Remembered;

static const void *fail_for_memory(const Pass *pass)
{
    error_memory(pass->error);
    return NULL;
}

static const void *recall(Pass *pass, uint64_t signature)
{
    const Remembered *found = memo_find(&pass->passing->memo, signature);
    pass->sampled_pattern |= found && found->sampled_pattern;
    return found ? found->value : NULL;
}

static const void *remember(Pass *pass, uint64_t signature, const void *value, bool sampled_pattern)
{
    Memo *memo = &pass->passing->memo;
    pass->sampled_pattern |= sampled_pattern;
    return value && memo_keep(memo, signature,
                              COPY(&memo->arena, Remembered, (&(Remembered){value, sampled_pattern}), 1))
               ? value
               : fail_for_memory(pass);
}

static const TableModel *table_model(const Pass *pass, int vertex)
{
    return &pass->passing->model->tables[pass->tree->graph->vertices[vertex].table];
}

static const BinnedDomain *domain_at(const Pass *pass, Place place)
{
    return &pass->passing->model->domains[vertex_table(pass->tree->graph, place.vertex)->keys[place.key].domain];
}

static uint64_t selection_signature(const Pass *pass, int vertex)
{
    return hash_combine(pass->tree->graph->vertices[vertex].signature, pass->usage[vertex].lifted);
}

/* The vertex's rows, under the filters that are not lifted to a key. */
static const void *select_rows(Pass *pass, int vertex)
{
    const void *selection = recall(pass, selection_signature(pass, vertex));
    if (selection)
        return selection;
    Passing *passing = pass->passing;
    const Network *network = &table_model(pass, vertex)->network;
    const Filter *filter = pass->tree->graph->vertices[vertex].filter;
    SpanContext context = {.arena = &passing->scratch, .gaps = passing->algebra->gaps};
    Filter *kept = filter_junction(context.arena, FILTER_AND);
    const Table *table = vertex_table(pass->tree->graph, vertex);
    for (const Filter *part = filter->children; kept && part; part = part->next)
        if (key_taking_column(table, pass->usage[vertex].joined, part->subject.column) == NONE &&
            !filter_append_copy(context.arena, kept, part))
            kept = NULL;
    const Formula *formula = kept ? formula_compile(&context, kept, network->dictionaries) : NULL;
    Boxes boxes;
    if (!formula)
        return fail_for_memory(pass);
    if (!boxes_expand(&context, formula, network->dictionaries, &boxes, pass->error))
        return NULL;
    return remember(pass, selection_signature(pass, vertex),
                    passing->algebra->select_rows(&passing->memo.arena, context.arena, network, boxes),
                    context.sampled_pattern);
}

static uint64_t members_at(const Pass *pass, Place place)
{
    return place.junction == NONE ? BIT(place.vertex) : pass->tree->junctions[place.junction].vertices;
}

static Place member_place(const Pass *pass, Place place, int vertex)
{
    return place.junction == NONE
               ? place
               : (Place){vertex, pass->tree->junctions[place.junction].key_of_vertex[vertex], place.junction};
}

/* Lists the vertex's places other than `except`, and returns how many there are. */
static int other_places(const Pass *pass, Place except, Place places[MAX_RELATIONS + MAX_KEYS])
{
    int count = 0;
    KeyUsage usage = pass->usage[except.vertex];
    FOR_EACH_BIT (junction, pass->tree->junctions_of_vertex[except.vertex])
        if ((int)junction != except.junction)
            places[count++] = member_place(pass, (Place){.junction = (int)junction}, except.vertex);
    FOR_EACH_BIT (key, usage.lifted & ~usage.joined)
        if ((int)key != except.key)
            places[count++] = (Place){except.vertex, (int)key, NONE};
    return count;
}

static uint64_t message_signature(const Pass *pass, Place from)
{
    Place places[MAX_RELATIONS + MAX_KEYS];
    uint64_t signature =
        hash_combine(selection_signature(pass, from.vertex), 2 * (uint64_t)from.key + (from.junction == NONE));
    for (int i = other_places(pass, from, places); i--;) {
        signature = hash_combine(signature, ~(uint64_t)places[i].key);
        FOR_EACH_BIT (member, members_at(pass, places[i]) & ~BIT(from.vertex))
            signature = hash_combine(signature, message_signature(pass, member_place(pass, places[i], (int)member)));
    }
    return signature;
}

/* Sets `message` to the keys that pass the filters which the members lift to this place, or to NULL if none do. */
static bool select_keys(Pass *pass, Place place, const void **message)
{
    Constraint constraints[MAX_KEY_WIDTH];
    Box box = {0, constraints};
    SpanContext context = {.arena = &pass->passing->scratch, .gaps = pass->passing->algebra->gaps};
    FOR_EACH_BIT (vertex, members_at(pass, place)) {
        int key = member_place(pass, place, (int)vertex).key;
        if (pass->usage[vertex].lifted & BIT(key))
            key_filters_collect(&context, vertex_table(pass->tree->graph, (int)vertex),
                                pass->tree->graph->vertices[vertex].filter, pass->usage[vertex].joined, key,
                                domain_at(pass, place), &box);
    }
    pass->sampled_pattern |= context.sampled_pattern;
    *message = box.count ? pass->passing->algebra->select_keys(context.arena, domain_at(pass, place), box) : NULL;
    return (!context.failed && (*message || !box.count)) || error_memory(pass->error);
}

static const void *send(Pass *pass, Place from);

/* The join of what `senders` send to the place and of its key filters; there is at least one of either. */
static const void *gather(Pass *pass, Place place, uint64_t senders)
{
    const void *messages[MAX_RELATIONS + 1];
    if (!select_keys(pass, place, &messages[0]))
        return NULL;
    int count = messages[0] != NULL;
    FOR_EACH_BIT (vertex, senders)
        if (!(messages[count++] = send(pass, member_place(pass, place, (int)vertex))))
            return NULL;
    const void *joined =
        count == 1 ? messages[0]
                   : pass->passing->algebra->meet(&pass->passing->scratch, domain_at(pass, place), messages, count);
    return joined ? joined : fail_for_memory(pass);
}

static const void *send(Pass *pass, Place from)
{
    uint64_t signature = message_signature(pass, from);
    const void *message = recall(pass, signature);
    if (message)
        return message;
    bool sampled_before = pass->sampled_pattern;
    pass->sampled_pattern = false;
    Place places[MAX_RELATIONS + MAX_KEYS];
    Inflow inflows[MAX_RELATIONS + MAX_KEYS];
    Sending sending = {table_model(pass, from.vertex),
                       domain_at(pass, from),
                       select_rows(pass, from.vertex),
                       from.key,
                       other_places(pass, from, places),
                       inflows,
                       from.junction == NONE};
    for (int i = 0; sending.selection && i < sending.inflow_count; i++) {
        inflows[i] = (Inflow){places[i].key, gather(pass, places[i], members_at(pass, places[i]) & ~BIT(from.vertex))};
        if (!inflows[i].message)
            return NULL;
    }
    Passing *passing = pass->passing;
    if (sending.selection)
        message = remember(pass, signature, passing->algebra->send(&passing->memo.arena, &passing->scratch, &sending),
                           pass->sampled_pattern);
    pass->sampled_pattern |= sampled_before;
    return message;
}

/* Messages flow towards the junction with most members in the whole query, so that few distinct ones have to pass
 * through a table with several keys, which is the costly step. */
static int busiest_junction(const JoinTree *tree, uint64_t junctions)
{
    int best = bit_first(junctions);
    int most = 0;
    FOR_EACH_BIT (junction, junctions) {
        int members = bit_count(tree->graph->vertices_of_class[bit_first(tree->junctions[junction].classes)]);
        if (members > most) {
            most = members;
            best = (int)junction;
        }
    }
    return best;
}

static bool close_at(Pass *pass, Place root, double *rows)
{
    const void *joined = gather(pass, root, members_at(pass, root));
    if (joined)
        *rows = fmin(*rows, pass->passing->algebra->total(domain_at(pass, root), joined));
    return joined;
}

static bool estimate_component(Pass *pass, uint64_t component, double *rows)
{
    const Algebra *algebra = pass->passing->algebra;
    int first = bit_first(component);
    uint64_t junctions = 0;
    *rows = join_tree_size_product(pass->tree, component); /* also what is left if floats overflow */
    FOR_EACH_BIT (vertex, component)
        junctions |= pass->tree->junctions_of_vertex[vertex];
    if (!junctions && pass->usage[first].lifted)
        return close_at(pass, (Place){first, bit_first(pass->usage[first].lifted), NONE}, rows);
    if (!junctions) {
        const void *selection = select_rows(pass, first);
        if (selection)
            *rows = algebra->count_rows(&table_model(pass, first)->network, selection);
        return selection;
    }
    FOR_EACH_BIT (junction, algebra->tries_every_root ? junctions : BIT(busiest_junction(pass->tree, junctions))) {
        Place root =
            member_place(pass, (Place){.junction = (int)junction}, bit_first(pass->tree->junctions[junction].vertices));
        if (!close_at(pass, root, rows))
            return false;
    }
    return true;
}

bool passing_estimate(Passing *passing, const JoinTree *tree, double *rows, unsigned *assumptions, Error *error)
{
    Pass pass;
    pass.passing = passing;
    pass.tree = tree;
    pass.sampled_pattern = false;
    pass.error = error;
    arena_reset(&passing->scratch);
    if (passing->memo.arena.size > LARGEST_MEMO) {
        arena_free(&passing->memo.arena);
        memo_clear(&passing->memo);
    }
    FOR_EACH_BIT (vertex, tree->vertices)
        pass.usage[vertex] = key_usage(tree, (int)vertex);
    *rows = 1;
    for (int index = 0; index < tree->component_count; index++) {
        double factor;
        if (!estimate_component(&pass, tree->components[index], &factor))
            return false;
        *rows = fmin(*rows * factor, DBL_MAX);
    }
    *assumptions |= pass.sampled_pattern ? SSPN_ASSUMED_PATTERN : 0;
    return true;
}

void passing_forget(Passing *passing)
{
    memo_clear(&passing->memo);
}

void passing_free(Passing *passing)
{
    arena_free(&passing->memo.arena);
    arena_free(&passing->scratch);
}
