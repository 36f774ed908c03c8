#include "stages/queries.h"

bool queries_load(Stage *stage, const char *path, const char *sql, const Catalog *catalog, Workload *workload,
                  Error *error)
{
    if (path ? !workload_read_file(workload, path, error) : !workload_read_text(workload, sql, "--sql", error))
        return false;
    stage_record_input(stage, "workload", workload->source, workload->size, workload->checksum);
    bool ok = workload_parse(workload, catalog, error);
    stage_lap(stage, "parse");
    return ok;
}

bool queries_gather_sketches(Stage *stage, Workload *workload, SketchSet *set, Error *error)
{
    for (WorkloadEntry *entry = workload->entries; entry < workload->entries + workload->count; entry++)
        if (!entry->refusal && !sketch_set_add_query(set, &entry->query, error))
            workload_refuse(workload, entry, error);
    queries_report_refusals(stage, workload);
    return sketch_set_sort(set) || error_memory(error);
}

void queries_report_refusals(Stage *stage, const Workload *workload)
{
    for (const WorkloadEntry *entry = workload->entries; entry < workload->entries + workload->count; entry++)
        if (entry->refusal) {
            stage->progress.notice(&stage->progress, entry->refusal);
            stage->refused++;
        }
}
