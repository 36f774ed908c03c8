#include "sql/dump.h"
#include "stages/stage.h"

typedef struct {
    const char *tables, *out;
} Settings;

static bool run(Stage *stage, void *context, Error *error)
{
    const Settings *settings = context;
    Store store;
    Output output = {0};
    bool ok = stage_load_tables(stage, settings->tables, &store, error) && output_open(&output, settings->out, error) &&
              dump_store(&output, &store, error) && output_sync(&output, error) && output_publish(&output, error);
    output_close(&output);
    store_free(&store);
    return ok;
}

int main(int argument_count, char **arguments)
{
    Settings settings = {0};
    const Option options[] = {
        {"tables", "TABLES", OPTION_INPUT, &settings.tables, "from sspn-ingest", .required = true},
        {"out", "FILE.sql", OPTION_OUTPUT, &settings.out, .help = "(default: standard output)"},
        {0},
    };
    const Program program = {"sspn-export",
                             "Writes a psql script that creates, fills, indexes and analyses the tables.",
                             "--tables TABLES", options, .run = run};
    return stage_main(&program, &settings, argument_count, arguments);
}
