#include "stages/answers.h"
#include "stages/queries.h"

enum { FORMAT_JSON, FORMAT_LINES };
static const char *const FORMATS[] = {"json", "lines", NULL};

typedef struct {
    OriginOptions origin;
    const char *workload, *sql, *out, *label;
    int format;
    bool subqueries, explain;
} Settings;

/* Bare numbers have no room for assumptions, so these go to standard error. */
static void report_assumptions(Stage *stage, const Workload *workload, const Answer *answers)
{
    for (unsigned flag = 1; assumption_describe(flag); flag <<= 1) {
        size_t count = 0;
        for (size_t index = 0; index < workload->count; index++)
            count += (answers[index].estimate.assumptions & flag) != 0;
        if (count)
            progress_notice(&stage->progress, "%zu of %zu estimate(s) assumed %s", count, workload->count,
                            assumption_describe(flag));
    }
}

static bool write_answers(Stage *stage, const Settings *settings, const Origin *origin, const Workload *workload,
                          const Answer *answers, Error *error)
{
    int format = settings->format != NONE             ? settings->format
                 : settings->sql || settings->explain ? FORMAT_LINES
                                                      : FORMAT_JSON;
    Bytes text = {0};
    queries_report_refusals(stage, workload);
    if (settings->sql && workload->count == 1 && stage->refused)
        return true;
    json_put(&stage->details, "label",
             settings->label ? json_text(settings->label)
                             : json_sprintf("%s, %s%s", METHOD_NAMES[origin->method], origin->kind,
                                            origin->min_product ? ", min-product" : ""));
    if (format == FORMAT_JSON) {
        answers_write_json(&text, stage, workload, answers);
    } else {
        report_assumptions(stage, workload, answers);
        answers_write_lines(&text, workload, answers);
    }
    return stage_write_text(stage, settings->out, &text, error);
}

static bool run(Stage *stage, void *context, Error *error)
{
    const Settings *settings = context;
    if (!settings->workload == !settings->sql)
        return stage_usage_error(stage, error, "give exactly one of --workload and --sql");
    if (settings->subqueries && settings->explain)
        return stage_usage_error(stage, error, "give at most one of --subqueries and --explain");
    Question question = settings->subqueries ? ASK_SUBQUERIES : settings->explain ? ASK_EXPLANATION : ASK_ESTIMATE;
    Origin origin;
    Workload workload = {0};
    bool ok = origin_open(stage, &settings->origin, &origin, error) &&
              queries_load(stage, settings->workload, settings->sql, origin.catalog, &workload, error);
    const Answer *answers = ok ? estimating_run(stage, &origin, &workload, question, error) : NULL;
    ok = answers && write_answers(stage, settings, &origin, &workload, answers, error);
    workload_free(&workload);
    origin_close(&origin);
    return ok;
}

int main(int argument_count, char **arguments)
{
    Settings settings = {.origin.method = NONE, .format = NONE};
    ShapeOptionTable shape = shape_options_table(&settings.origin.shape);
    const Option options[] = {
        {"model", "MODEL", OPTION_INPUT, &settings.origin.model, .help = "estimate from a model"},
        {"tables", "TABLES", OPTION_INPUT, &settings.origin.tables,
         .help = "estimate from exact sketches of the tables"},
        {"sketches", "SKETCHES", OPTION_INPUT, &settings.origin.sketches,
         .help = "estimate from sketches made for this workload"},
        {"workload", "FILE", OPTION_INPUT, &settings.workload, .help = "the queries"},
        {"sql", "TEXT", OPTION_TEXT, &settings.sql, .help = "one query"},
        {"method", NULL, OPTION_CHOICE, &settings.origin.method, "(default: the one that suits the model or sketches)",
         .choices = METHOD_NAMES},
        {"min-product", NULL, OPTION_FLAG, &settings.origin.min_product,
         .help = "product nodes take their least selectivity"},
        {"subqueries", NULL, OPTION_FLAG, &settings.subqueries,
         .help = "estimate every connected subquery of each query, as a planner would"},
        {"explain", NULL, OPTION_FLAG, &settings.explain,
         .help = "show each table's selectivity, the join tree, the estimate and the bound"},
        {"format", NULL, OPTION_CHOICE, &settings.format, "(default: json for a workload, lines for --sql)",
         .choices = FORMATS},
        {"label", "TEXT", OPTION_TEXT, &settings.label, .help = "the name of these estimates in a report"},
        {"out", "FILE", OPTION_OUTPUT, &settings.out, .help = "(default: standard output)"},
        {0},
    };
    const Program program = {"sspn-estimate",
                             "Estimates how many rows each query returns.",
                             "(--model MODEL | --tables TABLES | --sketches SKETCHES) (--workload FILE | --sql TEXT)",
                             options,
                             shape.items,
                             .run = run};
    return stage_main(&program, &settings, argument_count, arguments);
}
