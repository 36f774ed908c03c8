#include "stages/accuracy.h"
#include "stages/stage.h"

static bool summarise_file(const char *path, json_t **summaries, Error *error)
{
    json_t *file = json_file_load(path, error);
    if (!file)
        return false;
    json_t *summary = accuracy_summarise(file, error);
    json_decref(file);
    if (!summary)
        return error_prefix(error, "%s", path);
    json_put(&summary, "file", json_text(path));
    if (!json_is_string(json_object_get(summary, "label")))
        json_put(&summary, "label", json_text(path));
    json_push(summaries, summary);
    return *summaries || error_memory(error);
}

static bool save_in(const char *directory, const char *name, const Bytes *contents, Error *error)
{
    Bytes path = {0};
    bytes_format(&path, "%s/%s", directory, name);
    bool ok = (!path.failed || error_memory(error)) && output_save(path.data, contents, error);
    bytes_free(&path);
    return ok;
}

static bool write_report(const Stage *stage, const char *directory, json_t *summaries, Error *error)
{
    Bytes json = {0};
    Bytes tables = {0};
    json_t *report =
        json_pack("{s:s, s:s, s:O}", "tool", stage->program->name, "version", SSPN_VERSION, "runs", summaries);
    json_write(&json, report);
    json_decref(report);
    accuracy_write_tables(&tables, summaries);
    bool ok =
        (!directory || (output_make_directory(directory, error) && save_in(directory, "report.json", &json, error) &&
                        save_in(directory, "report.md", &tables, error))) &&
        output_save(NULL, &tables, error);
    bytes_free(&json);
    bytes_free(&tables);
    return ok;
}

static bool run(Stage *stage, void *context, Error *error)
{
    if (!stage->arguments.count)
        return stage_usage_error(stage, error, "give at least one file of estimates");
    json_t *summaries = json_array();
    bool ok = true;
    for (int i = 0; ok && i < stage->arguments.count; i++)
        ok = summarise_file(stage->arguments.items[i], &summaries, error);
    ok = ok && write_report(stage, *(const char **)context, summaries, error);
    json_decref(summaries);
    return ok;
}

int main(int argument_count, char **arguments)
{
    const char *directory = NULL;
    const Option options[] = {
        {"out", "DIR", OPTION_OUTPUT, &directory, .help = "also write report.json and report.md there"},
        {0},
    };
    const Program program = {"sspn-report",
                             "Prints the q-errors, bias, time and size of estimates of a labelled workload.",
                             "ESTIMATES.json... [--out DIR]",
                             options,
                             .takes_arguments = true,
                             .run = run};
    return stage_main(&program, &directory, argument_count, arguments);
}
