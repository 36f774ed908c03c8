#include <stdatomic.h>

#include "base/parallel.h"
#include "estimate/count.h"
#include "sql/lexer.h"
#include "sql/print.h"
#include "stages/queries.h"

typedef struct {
    const char *tables, *workload, *out;
    bool subqueries;
} Settings;

typedef struct {
    Stage *stage;
    bool subqueries;
    Counter counter;
    Workload workload;
    Bytes *lines; /* per entry */
    atomic_size_t done;
} Counting;

/* Appends the statement without its comments and line breaks. False if a quoted text has a line break. */
static bool append_on_one_line(Bytes *out, const char *text)
{
    size_t start = out->size;
    for (const char *at = lexer_skip_blanks(text); *at;) {
        const char *end = lexer_skip_token(at);
        bytes_append(out, at, (size_t)(end - at));
        at = lexer_skip_blanks(end);
        bytes_append_text(out, at > end && *at ? " " : "");
    }
    bytes_append_text(out, ";");
    return out->failed || !strpbrk(out->data + start, "\r\n");
}

/* `text` is the query as it was written, or NULL. */
static bool count_line(Counting *counting, const Query *query, const char *text, long long parent, Bytes *out,
                       Error *error)
{
    uint64_t rows;
    size_t start = out->size;
    if (!counter_count(&counting->counter, query, &rows, error))
        return false;
    if (!text || !append_on_one_line(out, text)) {
        out->size = start;
        print_query(out, query);
    }
    bytes_format(out, "||%lld||%llu\n", parent, (unsigned long long)rows);
    return true;
}

static bool count_subqueries(Counting *counting, const Query *query, long long parent, Bytes *out, Error *error)
{
    Arena scratch = {0};
    JoinGraph graph;
    uint64_t *sets = NULL;
    size_t count = 0;
    bool ok = join_graph_build(&scratch, query, &graph, error) &&
              join_graph_subqueries(&scratch, &graph, &sets, &count, error);
    for (size_t i = 0; ok && i < count; i++) {
        Query subquery;
        ok = join_graph_extract(&scratch, &graph, sets[i], &subquery, error) &&
             count_line(counting, &subquery, NULL, parent, out, error);
    }
    arena_free(&scratch);
    return ok;
}

static bool count_entry(void *context, size_t index, Error *error)
{
    Counting *counting = context;
    WorkloadEntry *entry = &counting->workload.entries[index];
    Bytes *out = &counting->lines[index];
    long long parent = counting->subqueries || entry->parent == NONE ? (long long)index : entry->parent;
    if (!entry->refusal &&
        !(counting->subqueries ? count_subqueries(counting, &entry->query, parent, out, error)
                               : count_line(counting, &entry->query, entry->statement.text, parent, out, error)))
        workload_refuse(&counting->workload, entry, error);
    if (entry->refusal) { /* it keeps its place, without a label */
        out->size = 0;
        append_on_one_line(out, entry->statement.text);
        bytes_append_text(out, "\n");
    }
    progress_advance(&counting->stage->progress, "counting", ++counting->done, counting->workload.count);
    return !out->failed || error_memory(error);
}

static bool count_workload(Counting *counting, const char *path, Error *error)
{
    Workload *workload = &counting->workload;
    counting->lines = NEW(&workload->arena, Bytes, workload->count);
    if (!counting->lines)
        return error_memory(error);
    bool ok = parallel_for(workload->count, count_entry, counting, error);
    Bytes text = {0};
    for (size_t index = 0; index < workload->count; index++) {
        if (ok)
            bytes_append(&text, counting->lines[index].data, counting->lines[index].size);
        bytes_free(&counting->lines[index]);
    }
    queries_report_refusals(counting->stage, workload);
    return ok && stage_write_text(counting->stage, path, &text, error);
}

static bool run(Stage *stage, void *context, Error *error)
{
    const Settings *settings = context;
    Store store;
    Counting counting = {.stage = stage, .subqueries = settings->subqueries};
    bool ok = stage_load_tables(stage, settings->tables, &store, error) &&
              queries_load(stage, settings->workload, NULL, &store.catalog, &counting.workload, error) &&
              counter_initialise(&counting.counter, &store, error) && count_workload(&counting, settings->out, error);
    counter_free(&counting.counter);
    workload_free(&counting.workload);
    store_free(&store);
    return ok;
}

int main(int argument_count, char **arguments)
{
    Settings settings = {0};
    const Option options[] = {
        {"tables", "TABLES", OPTION_INPUT, &settings.tables, "from sspn-ingest", .required = true},
        {"workload", "FILE", OPTION_INPUT, &settings.workload, "the queries", .required = true},
        {"subqueries", NULL, OPTION_FLAG, &settings.subqueries,
         .help = "count every connected subquery of each query, single tables included"},
        {"out", "FILE", OPTION_OUTPUT, &settings.out, .help = "(default: standard output)"},
        {0},
    };
    const Program program = {"sspn-count",
                             "Counts each query's rows exactly, and writes lines of SQL||parent query||count.",
                             "--tables TABLES --workload FILE [--subqueries]", options, .run = run};
    return stage_main(&program, &settings, argument_count, arguments);
}
