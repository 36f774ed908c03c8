#include "estimate/count.h"

#include "base/hash.h"
#include "estimate/elimination.h"
#include "estimate/saturating.h"
#include "query/join_tree.h"
#include "query/scan.h"

enum { BLOCK = 1024, CACHED_MESSAGES = 32 };
#define LEAST_CACHE_CAPACITY (64 * MEBIBYTE)

bool counter_initialise(Counter *counter, const Store *store, Error *error)
{
    *counter = (Counter){.store = store};
    counter->domains = domains_build(&counter->arena, store, &store->catalog, error);
    size_t largest = 0;
    for (int domain = 0; counter->domains && domain < store->catalog.domain_count; domain++)
        largest = MAX(largest, counter->domains[domain].size);
    cache_initialise(&counter->messages, MAX(LEAST_CACHE_CAPACITY, CACHED_MESSAGES * largest * sizeof(uint64_t)));
    return counter->domains;
}

void counter_free(Counter *counter)
{
    cache_free(&counter->messages);
    arena_free(&counter->arena);
}

/* A vertex and the junction that it reports to, or NONE at the root. Its message says, per key of that junction,
 * how many rows the subtree has; the root's message is one number. */
typedef struct {
    Counter *counter;
    const JoinTree *tree;
    int vertex, junction;
} Sender;

/* The messages that a vertex receives, each with the vertex's own ids on that junction. */
typedef struct {
    int count;
    const uint64_t *messages[MAX_RELATIONS];
    const uint32_t *ids[MAX_RELATIONS];
} Inbox;

static const Key *key_at(const JoinTree *tree, int vertex, int junction)
{
    return &vertex_table(tree->graph, vertex)->keys[tree->junctions[junction].key_of_vertex[vertex]];
}

static uint64_t message_signature(Sender sender)
{
    const JoinTree *tree = sender.tree;
    uint64_t received = 0;
    uint64_t own = 0;
    FOR_EACH_BIT (junction, tree->junctions_of_vertex[sender.vertex]) {
        uint64_t key = 1 + (uint64_t)tree->junctions[junction].key_of_vertex[sender.vertex];
        if ((int)junction == sender.junction)
            own = key;
        else
            FOR_EACH_BIT (child, tree->junctions[junction].vertices & ~BIT(sender.vertex))
                received +=
                    hash_combine(key, message_signature((Sender){sender.counter, tree, (int)child, (int)junction}));
    }
    return hash_combine(hash_combine(tree->graph->vertices[sender.vertex].signature, own), received);
}

static CacheBuilder build_message;

static bool receive(Sender sender, Inbox *inbox, Error *error)
{
    const JoinTree *tree = sender.tree;
    FOR_EACH_BIT (junction, tree->junctions_of_vertex[sender.vertex]) {
        if ((int)junction == sender.junction)
            continue;
        FOR_EACH_BIT (vertex, tree->junctions[junction].vertices & ~BIT(sender.vertex)) {
            Sender child = {sender.counter, tree, (int)vertex, (int)junction};
            const uint64_t *message =
                cache_acquire(&sender.counter->messages, message_signature(child), build_message, &child, error);
            if (!message)
                return false;
            inbox->ids[inbox->count] =
                domains_key_ids(sender.counter->domains, key_at(tree, sender.vertex, (int)junction));
            inbox->messages[inbox->count++] = message;
        }
    }
    return true;
}

/* With no `ids`, all rows add up in `message[0]`. */
static void add_rows(const uint8_t *mask, uint32_t row_count, const Inbox *inbox, const uint32_t *ids,
                     uint64_t *message)
{
    for (size_t start = 0; start < row_count; start += BLOCK) {
        uint64_t weights[BLOCK];
        size_t length = MIN(BLOCK, row_count - start);
        for (size_t i = 0; i < length; i++)
            weights[i] = mask[start + i];
        for (int child = 0; child < inbox->count; child++)
            for (size_t i = 0; i < length; i++)
                weights[i] = saturating_multiply(weights[i], inbox->messages[child][inbox->ids[child][start + i]]);
        for (size_t i = 0; i < length; i++) {
            uint64_t *sum = &message[ids ? ids[start + i] : 0];
            *sum = saturating_add(*sum, weights[i]);
        }
    }
    if (ids)
        message[0] = 0; /* NULL joins nothing */
}

static void *build_message(Arena *arena, const void *recipe, Error *error)
{
    const Sender *sender = recipe;
    Counter *counter = sender->counter;
    const Vertex *vertex = &sender->tree->graph->vertices[sender->vertex];
    const Table *table = &counter->store->catalog.tables[vertex->table];
    const Key *key = sender->junction == NONE ? NULL : key_at(sender->tree, sender->vertex, sender->junction);
    Arena scratch = {0};
    Inbox inbox = {0};
    uint64_t *message = NULL;
    if (receive(*sender, &inbox, error)) {
        const uint8_t *mask = scan_filter(&scratch, table, counter->store->columns[vertex->table], vertex->filter);
        message = mask ? NEW(arena, uint64_t, key ? (size_t)counter->domains[key->domain].size + 1 : 1) : NULL;
        if (message || error_memory(error))
            add_rows(mask, table->row_count, &inbox, key ? domains_key_ids(counter->domains, key) : NULL, message);
    }
    for (int i = 0; i < inbox.count; i++)
        cache_release(&counter->messages, inbox.messages[i]);
    arena_free(&scratch);
    return message;
}

/* The root's pass is the one that cannot be cached, so the root is the smallest table. */
static int smallest_vertex(const JoinGraph *graph, uint64_t component)
{
    int best = bit_first(component);
    FOR_EACH_BIT (vertex, component)
        if (vertex_table(graph, (int)vertex)->row_count < vertex_table(graph, best)->row_count)
            best = (int)vertex;
    return best;
}

static bool count_query(Counter *counter, Arena *scratch, const Query *query, uint64_t *rows, Error *error)
{
    JoinGraph graph;
    JoinPlanner planner;
    JoinTree tree;
    if (!join_graph_build(scratch, query, &graph, error))
        return false;
    if (!join_planner_build(scratch, &graph, JOIN_ON_KEYS, &planner))
        return error_memory(error);
    join_tree_build(&planner, bits_below(graph.vertex_count), &tree);
    if (tree.assumptions) /* not a tree of declared keys */
        return elimination_count(counter->store, &graph, rows, error);
    *rows = 1;
    for (int index = 0; index < tree.component_count; index++) {
        const uint64_t *total = build_message(
            scratch, &(Sender){counter, &tree, smallest_vertex(&graph, tree.components[index]), NONE}, error);
        if (!total)
            return false;
        *rows = saturating_multiply(*rows, *total);
    }
    return true;
}

bool counter_count(Counter *counter, const Query *query, uint64_t *rows, Error *error)
{
    Arena scratch = {0};
    bool ok = count_query(counter, &scratch, query, rows, error);
    arena_free(&scratch);
    return ok && (*rows < UINT64_MAX || error_set(error, "the count overflows 64 bits"));
}
