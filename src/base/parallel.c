#include "base/parallel.h"

#include <omp.h>
#include <stdatomic.h>

typedef struct {
    ParallelTask *task;
    void *context;
    Error *error;
    atomic_size_t next;
    atomic_size_t end; /* lowered to the first index that failed */
} Loop;

static void keep_failure(Loop *loop, size_t index, const Error *error)
{
    if (index < loop->end) {
        loop->end = index;
        *loop->error = *error;
    }
}

static void run_tasks(Loop *loop)
{
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->end;) {
        Error error;
        if (loop->task(loop->context, index, &error))
            continue;
#pragma omp critical(parallel_failure)
        keep_failure(loop, index, &error);
    }
}

/* A thread that waits here can only help with this loop's own descendants, which is what a task group allows. */
static void share_with_team(Loop *loop, size_t helpers)
{
#pragma omp taskgroup
    {
        for (size_t helper = 0; helper < helpers; helper++) {
#pragma omp task
            run_tasks(loop);
        }
        run_tasks(loop);
    }
}

bool parallel_for(size_t count, ParallelTask *task, void *context, Error *error)
{
    Loop loop = {.task = task, .context = context, .error = error, .end = count};
    size_t threads = MIN(count, (size_t)parallel_thread_count());
    if (threads <= 1) {
        run_tasks(&loop);
    } else if (omp_in_parallel()) {
        share_with_team(&loop, threads - 1);
    } else {
        /* Threads that run out of indices take the inner loops' tasks at the closing barrier. */
#pragma omp parallel
        run_tasks(&loop);
    }
    return loop.end == count;
}

struct ParallelTree {
    Error *error;
    atomic_bool failed;
};

static void run_branch(ParallelTree *tree, ParallelBranch *branch, void *context)
{
    Error error;
    if (!tree->failed && !branch(tree, context, &error) && !atomic_exchange(&tree->failed, true))
        *tree->error = error;
}

void parallel_spawn(ParallelTree *tree, ParallelBranch *branch, void *context)
{
#pragma omp task
    run_branch(tree, branch, context);
}

bool parallel_tree(ParallelBranch *root, void *context, Error *error)
{
    ParallelTree tree = {.error = error};
    if (omp_in_parallel()) {
#pragma omp taskgroup
        parallel_spawn(&tree, root, context);
    } else {
#pragma omp parallel
#pragma omp single
        parallel_spawn(&tree, root, context);
    }
    return !tree.failed;
}

int parallel_thread_count(void)
{
    return omp_get_max_threads();
}

int parallel_thread_index(void)
{
    return omp_get_thread_num();
}
