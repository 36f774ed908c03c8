/* The one way to spread work over OpenMP threads. Loops may nest: inner ones become tasks of the same team. */
#ifndef SSPN_BASE_PARALLEL_H
#define SSPN_BASE_PARALLEL_H

#include "base/common.h"
#include "base/error.h"

typedef bool ParallelTask(void *context, size_t index, Error *error);

/* Runs `task` for each index below `count`, handing out low indices first. After a failure, higher indices are
 * skipped and the error of the lowest failing index is reported, whatever the number of threads. */
bool parallel_for(size_t count, ParallelTask *task, void *context, Error *error);

/* For recursive work: tasks that add further tasks and do not wait for them, so that no thread idles in a parent. */
typedef struct ParallelTree ParallelTree;
typedef bool ParallelBranch(ParallelTree *tree, void *context, Error *error);

/* Runs `root` and all that it spawns. Reports the error of any one task that failed. */
bool parallel_tree(ParallelBranch *root, void *context, Error *error);
/* `context` must outlive the tree. */
void parallel_spawn(ParallelTree *tree, ParallelBranch *branch, void *context);

/* The most threads that run tasks, and the number below it of the calling one. */
int parallel_thread_count(void);
int parallel_thread_index(void);

#endif
