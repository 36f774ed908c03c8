/* How long work tells its caller what it is doing, since the library itself never prints. */
#ifndef SSPN_BASE_PROGRESS_H
#define SSPN_BASE_PROGRESS_H

#include "base/common.h"
#include "base/error.h"

/* Both functions may be called from any thread. A NULL Progress is silent. */
typedef struct Progress {
    /* `total` is 0 when unknown. */
    void (*advance)(struct Progress *progress, const char *activity, uint64_t done, uint64_t total);
    /* Something the user should know, though the work goes on. */
    void (*notice)(struct Progress *progress, const char *message);
} Progress;

static inline void progress_advance(Progress *progress, const char *activity, uint64_t done, uint64_t total)
{
    if (progress)
        progress->advance(progress, activity, done, total);
}

#define progress_notice(progress, ...)                                                                                 \
    do {                                                                                                               \
        Error notice_text;                                                                                             \
        error_format(&notice_text, __VA_ARGS__);                                                                       \
        if (progress)                                                                                                  \
            (progress)->notice(progress, notice_text.message);                                                         \
    } while (0)

#endif
