/* What all stage binaries share: the command line, messages, exit codes, and the manifest of a run. */
#ifndef SSPN_STAGES_STAGE_H
#define SSPN_STAGES_STAGE_H

#include "base/container.h"
#include "base/json.h"
#include "base/progress.h"
#include "stages/options.h"
#include "table/store.h"

#define MAX_SEED 1e15 /* JSON readers hold it exactly */

typedef struct Stage Stage;

typedef struct {
    const char *name, *summary, *usage;
    const Option *options;
    const Option *more_options; /* may be NULL */
    bool takes_arguments;
    bool (*run)(Stage *stage, void *settings, Error *error);
} Program;

struct Stage {
    Progress progress;
    const Program *program;
    Arguments arguments; /* those that are not options */
    bool bad_usage;      /* the failure is the command line's */
    size_t refused;      /* queries that got no answer; any make the exit status 1 */
    /* Parts of the manifest. */
    json_t *inputs, *parameters, *seconds, *details;
    double started, lap_started;
    bool on_terminal, line_is_open;
    double last_drawn;
};

/* Runs the program and returns its exit status: 0, 1 for a failed run, or 2 for bad usage. */
int stage_main(const Program *program, void *settings, int argument_count, char **arguments);

#define stage_usage_error(stage, error, ...) ((stage)->bad_usage = true, error_set(error, __VA_ARGS__))

void stage_record_input(Stage *stage, const char *role, const char *path, uint64_t size, uint64_t checksum);
/* store_load, recorded in the manifest. */
bool stage_load_tables(Stage *stage, const char *path, Store *store, Error *error);
/* Records the time since the last lap under `name`. */
void stage_lap(Stage *stage, const char *name);
/* The manifest so far, which the caller owns; NULL when out of memory. */
json_t *stage_manifest(const Stage *stage);

typedef bool SectionWriter(Stage *stage, ContainerWriter *writer, void *context, Error *error);

/* Has `write` fill a binary file, then puts it and its manifest, PATH.json, in place together. */
bool stage_write_binary(Stage *stage, const char *path, ContainerKind kind, SectionWriter *write, void *context,
                        Error *error);
/* Writes text to `path` or, if that is NULL, to standard output; then frees it. */
bool stage_write_text(Stage *stage, const char *path, Bytes *text, Error *error);

#endif
