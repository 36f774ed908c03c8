/* The one way to spread work over OpenMP threads. Loops may nest: inner ones become tasks of the same team. */
#ifndef SSPN_BASE_PARALLEL_H
#define SSPN_BASE_PARALLEL_H

#include "base/common.h"
#include "base/error.h"

typedef bool ParallelTask(void *context, size_t index, Error *error);

/* Runs `task` for each index below `count`, handing out low indices first. After a failure, higher indices are
 * skipped and the error of the lowest failing index is reported, whatever the number of threads. */
bool parallel_for(size_t count, ParallelTask *task, void *context, Error *error);

/* The most threads that run tasks, and the number below it of the calling one. */
int parallel_thread_count(void);
int parallel_thread_index(void);

#endif
