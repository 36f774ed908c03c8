#include "stages/ingesting.h"

int main(int argument_count, char **arguments)
{
    IngestSettings settings = {0};
    const Option options[] = {
        {"schema", "FILE.sql", OPTION_INPUT, &settings.schema,
         .help = "CREATE TABLE statements; foreign keys become join keys (default: infer the types)"},
        {"data", "DIR", OPTION_INPUT, &settings.data, .help = "one CSV file per table, named after it"},
        {"postgres", "CONNINFO", OPTION_TEXT, &settings.postgres,
         .help = "instead, read schema, keys and rows from a database"},
        {"out", "TABLES", OPTION_OUTPUT, &settings.out, "the file to write", .required = true},
        {"config", "FILE.json", OPTION_INPUT, &settings.config,
         .help = "CSV dialects, and which tables and columns to keep"},
        {"joins-from", "WORKLOAD", OPTION_INPUT, &settings.joins_from,
         .help = "the columns that these queries join on become keys too"},
        {"strict", NULL, OPTION_FLAG, &settings.strict,
         .help = "refuse rows that end early instead of filling them with NULL"},
        {0},
    };
    const Program program = {"sspn-ingest", "Reads tables into the column store that the other stages use.",
                             "([--schema FILE.sql] --data DIR | --postgres CONNINFO) --out TABLES", options,
                             .run = ingesting_run};
    return stage_main(&program, &settings, argument_count, arguments);
}
