#include "generate/imdb.h"
#include "generate/queries.h"
#include "sql/print.h"
#include "stages/stage.h"

typedef struct {
    bool imdb, self_joins;
    const char *tables, *out;
    double scale;
    int64_t seed, queries, most_tables;
} Settings;

static bool print_queries(const Settings *settings, const Store *store, Bytes *text, Error *error)
{
    QueryGenerator generator;
    bool ok = query_generator_initialise(&generator, store, (uint64_t)settings->seed, error);
    for (int64_t i = 0; ok && i < settings->queries; i++) {
        Arena arena = {0};
        Query query;
        ok = query_generator_next(&generator, &arena, (int)settings->most_tables, settings->self_joins, &query, error);
        if (ok)
            print_query(text, &query);
        bytes_append_text(text, "\n");
        arena_free(&arena);
    }
    query_generator_free(&generator);
    return ok;
}

static bool run(Stage *stage, void *context, Error *error)
{
    const Settings *settings = context;
    if (settings->imdb == (settings->tables != NULL))
        return stage_usage_error(stage, error, "give exactly one of --imdb and --tables");
    if (settings->imdb && !settings->out)
        return stage_usage_error(stage, error, "--imdb needs --out");
    if (settings->imdb)
        return imdb_generate(settings->out, settings->scale, (uint64_t)settings->seed, &stage->progress, error);
    Store store;
    Bytes text = {0};
    bool ok = stage_load_tables(stage, settings->tables, &store, error) &&
              print_queries(settings, &store, &text, error) && stage_write_text(stage, settings->out, &text, error);
    bytes_free(&text);
    store_free(&store);
    return ok;
}

int main(int argument_count, char **arguments)
{
    Settings settings = {.scale = 0.02, .seed = 1, .queries = 70, .most_tables = 5};
    const Option options[] = {
        {"imdb", NULL, OPTION_FLAG, &settings.imdb,
         .help = "write a synthetic stand-in for JOB-light's IMDb tables into the directory --out"},
        {"scale", "SHARE", OPTION_REAL, &settings.scale, "of IMDb's 62 million rows (default: 0.02)", .minimum = 1e-4,
         .maximum = 20},
        {"tables", "TABLES", OPTION_INPUT, &settings.tables,
         .help = "write a workload for these tables; none of its queries is empty"},
        {"queries", "N", OPTION_INTEGER, &settings.queries, "how many (default: 70)", .minimum = 1, .maximum = 1e6},
        {"max-tables", "N", OPTION_INTEGER, &settings.most_tables, "in one query (default: 5)", .minimum = 1,
         .maximum = MAX_RELATIONS},
        {"self-joins", NULL, OPTION_FLAG, &settings.self_joins,
         .help = "also repeat tables, and join foreign keys with each other"},
        {"seed", "N", OPTION_INTEGER, &settings.seed, "(default: 1)", .maximum = MAX_SEED},
        {"out", "PATH", OPTION_OUTPUT, &settings.out, .help = "(default for a workload: standard output)"},
        {0},
    };
    const Program program = {"sspn-generate", "Generates synthetic tables, or a join workload for any tables.",
                             "(--imdb [--scale SHARE] --out DIR | --tables TABLES [--queries N])", options, .run = run};
    return stage_main(&program, &settings, argument_count, arguments);
}
