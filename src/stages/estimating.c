#include "stages/estimating.h"

#include <stdatomic.h>

#include "base/parallel.h"
#include "stages/explain.h"

/* Neighbouring queries are mostly subqueries of one query and share sketches, so a thread takes a run of them. */
enum { LONGEST_RUN = 32, RUNS_PER_THREAD = 8 };

typedef struct {
    Stage *stage;
    Workload *workload;
    Question question;
    Estimator *estimators; /* per thread */
    Answer *answers;
    size_t run_length;
    atomic_size_t done;
} Estimating;

static bool explain(Arena *arena, const Estimator *estimator, const Query *query, Answer *answer, Error *error)
{
    Bytes text = {0};
    bool ok = explain_query(&text, estimator, query, error);
    answer->explanation = text.failed ? NULL : arena_text(arena, text.data, text.size);
    bytes_free(&text);
    return ok && (answer->explanation || error_memory(error));
}

static bool answer_query(Arena *arena, Estimator *estimator, const Query *query, Question question, Answer *answer,
                         Error *error)
{
    Subqueries *all = &answer->subqueries;
    double start = clock_seconds();
    if (!estimator_prepare(estimator, query, error) ||
        (question == ASK_SUBQUERIES && !estimator_estimate_all(estimator, all, error)) ||
        !estimator_estimate(estimator, bits_below(query->relation_count), &answer->estimate, error))
        return false;
    answer->microseconds = 1e6 * (clock_seconds() - start);
    if (question != ASK_SUBQUERIES)
        return question == ASK_ESTIMATE || explain(arena, estimator, query, answer, error);

    all->estimates = COPY(arena, Estimate, all->estimates, all->count);
    return all->estimates || error_memory(error);
}

static bool answer_run(void *context, size_t run, Error *error)
{
    Estimating *estimating = context;
    Workload *workload = estimating->workload;
    Estimator *estimator = &estimating->estimators[parallel_thread_index()];
    Arena arena = {0};
    for (size_t index = run * estimating->run_length; index < MIN((run + 1) * estimating->run_length, workload->count);
         index++) {
        WorkloadEntry *entry = &workload->entries[index];
        if (!entry->refusal &&
            !answer_query(&arena, estimator, &entry->query, estimating->question, &estimating->answers[index], error))
            workload_refuse(workload, entry, error);
        progress_advance(&estimating->stage->progress, "estimating", ++estimating->done, workload->count);
    }
    arena_adopt(&workload->arena, &arena);
    return true;
}

Answer *estimating_run(Stage *stage, Origin *origin, Workload *workload, Question question, Error *error)
{
    size_t threads = (size_t)parallel_thread_count();
    /* With too few queries to keep the cores busy, they go one by one and FFTW spreads each transform instead. */
    bool one_by_one = workload->count < threads;
    Estimating estimating = {
        .stage = stage,
        .workload = workload,
        .question = question,
        .estimators = NEW(&workload->arena, Estimator, threads),
        .answers = NEW(&workload->arena, Answer, workload->count),
        .run_length = one_by_one ? threads : MIN(workload->count / (RUNS_PER_THREAD * threads) + 1, LONGEST_RUN)};
    if (!(estimating.estimators && estimating.answers) && !error_memory(error))
        return NULL;
    Contractor contractor = {0};
    if (origin->source)
        contractor_initialise(&contractor, origin->source, one_by_one ? 1 : (int)threads,
                              one_by_one ? (int)threads : 1);
    for (size_t thread = 0; thread < threads; thread++)
        estimating.estimators[thread] = estimator_make(origin->method, &origin->model, &contractor);
    bool ok = parallel_for((workload->count + estimating.run_length - 1) / estimating.run_length, answer_run,
                           &estimating, error);
    for (size_t thread = 0; thread < threads; thread++)
        estimator_free(&estimating.estimators[thread]);
    contractor_free(&contractor);
    stage_lap(stage, "estimate");
    return ok ? estimating.answers : NULL;
}
