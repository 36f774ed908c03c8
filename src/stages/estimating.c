#include "stages/estimating.h"

#include <stdatomic.h>

#include "base/parallel.h"

/* Neighbouring queries are mostly subqueries of one query and share sketches, so a thread takes a run of them. */
enum { LONGEST_RUN = 32, RUNS_PER_THREAD = 8 };

typedef struct {
    Stage *stage;
    Workload *workload;
    Estimator *estimators; /* per thread */
    Answer *answers;
    size_t run_length;
    atomic_size_t done;
} Estimating;

static bool estimate_run(void *context, size_t run, Error *error)
{
    Estimating *estimating = context;
    Workload *workload = estimating->workload;
    Estimator *estimator = &estimating->estimators[parallel_thread_index()];
    for (size_t index = run * estimating->run_length; index < MIN((run + 1) * estimating->run_length, workload->count);
         index++) {
        WorkloadEntry *entry = &workload->entries[index];
        Answer *answer = &estimating->answers[index];
        double start = clock_seconds();
        if (!entry->refusal &&
            !(estimator_prepare(estimator, &entry->query, error) &&
              estimator_estimate(estimator, bits_below(entry->query.relation_count), &answer->estimate, error)))
            workload_refuse(workload, entry, error);
        answer->microseconds = 1e6 * (clock_seconds() - start);
        progress_advance(&estimating->stage->progress, "estimating", ++estimating->done, workload->count);
    }
    return true;
}

Answer *estimating_run(Stage *stage, Origin *origin, Workload *workload, Error *error)
{
    size_t threads = (size_t)parallel_thread_count();
    Estimating estimating = {.stage = stage,
                             .workload = workload,
                             .estimators = NEW(&workload->arena, Estimator, threads),
                             .answers = NEW(&workload->arena, Answer, workload->count),
                             .run_length = MIN(workload->count / (RUNS_PER_THREAD * threads) + 1, LONGEST_RUN)};
    if (!(estimating.estimators && estimating.answers) && !error_memory(error))
        return NULL;
    /* With too few queries to keep the cores busy, they go one by one and FFTW spreads each transform instead. */
    bool threaded_transforms = workload->count < threads;
    if (threaded_transforms)
        estimating.run_length = threads;
    Contractor contractor;
    contractor_initialise(&contractor, origin->source, threaded_transforms ? 1 : (int)threads,
                          threaded_transforms ? (int)threads : 1);
    for (size_t thread = 0; thread < threads; thread++)
        estimating.estimators[thread] = (Estimator){.method = origin->method, .contractor = &contractor};
    bool ok = parallel_for((workload->count + estimating.run_length - 1) / estimating.run_length, estimate_run,
                           &estimating, error);
    for (size_t thread = 0; thread < threads; thread++)
        estimator_free(&estimating.estimators[thread]);
    contractor_free(&contractor);
    stage_lap(stage, "estimate");
    return ok ? estimating.answers : NULL;
}

static json_t *describe_answer(const WorkloadEntry *entry, const Answer *answer)
{
    json_t *object = entry->refusal
                         ? json_pack("{s:n, s:n, s:o}", "estimate", "microseconds", "error", json_text(entry->refusal))
                         : json_pack("{s:f, s:f, s:i}", "estimate", answer->estimate.rows, "microseconds",
                                     answer->microseconds, "tables", entry->query.relation_count);
    if (entry->has_label)
        json_put(&object, "true_count", json_real(entry->true_count));
    if (entry->parent != NONE)
        json_put(&object, "parent", json_integer(entry->parent));
    if (answer->estimate.assumptions && !entry->refusal) {
        json_t *assumptions = json_array();
        FOR_EACH_BIT (flag, answer->estimate.assumptions)
            json_push(&assumptions, json_string(assumption_describe(1U << flag)));
        json_put(&object, "assumptions", assumptions);
    }
    return object;
}

void estimating_write_json(Bytes *out, const Stage *stage, const Workload *workload, const Answer *answers)
{
    json_t *estimates = json_array();
    for (size_t index = 0; index < workload->count; index++)
        json_push(&estimates, describe_answer(&workload->entries[index], &answers[index]));
    json_t *document = stage_manifest(stage);
    json_put(&document, "mean_parse_microseconds", json_real(1e6 * workload->parse_seconds / (double)workload->count));
    json_put(&document, "estimates", estimates);
    json_write(out, document);
    json_decref(document);
}

void estimating_write_lines(Bytes *out, const Workload *workload, const Answer *answers)
{
    for (size_t index = 0; index < workload->count; index++) {
        if (workload->entries[index].refusal)
            bytes_append_text(out, "nan");
        else
            value_write_literal(out, VALUE_REAL, (Value){value_from_real(answers[index].estimate.rows), NULL});
        bytes_append_text(out, "\n");
    }
}
