#include "stages/stage.h"

#include <malloc.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/input.h"

enum { EXIT_USAGE = 2, MAX_THREADS = 1024 };
#define SECONDS_BETWEEN_DRAWS 0.2

/* Stages are short and allocate in bursts, so page faults would take much of their time. This starts the heap with a
 * stretch of huge pages that all threads share, and that is not given back between bursts. */
static void tune_heap(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
    const int stretch = (int)(256 * MEBIBYTE);
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, (int)(32 * MEBIBYTE));
    mallopt(M_TRIM_THRESHOLD, 2 * stretch);
    mallopt(M_TOP_PAD, stretch);
    static void *volatile filler; /* takes up what lies before the first huge page, so that nothing else does */
    char *start = sbrk(0);
    size_t gap = HUGE_PAGE_SIZE - (uintptr_t)start % HUGE_PAGE_SIZE;
    filler = malloc(gap < MEBIBYTE ? gap + HUGE_PAGE_SIZE : gap);
    if (filler)
        madvise(start, (size_t)((char *)sbrk(0) - start), MADV_HUGEPAGE);
    mallopt(M_TOP_PAD, (int)MEBIBYTE);
#endif
}

static void close_line(Stage *stage)
{
    if (stage->line_is_open)
        fputs("\r\033[K", stderr);
    stage->line_is_open = false;
}

static void draw_progress(Progress *progress, const char *activity, uint64_t done, uint64_t total)
{
    Stage *stage = (Stage *)progress;
    if (!stage->on_terminal)
        return;
#pragma omp critical(stage_messages)
    if (clock_seconds() - stage->last_drawn >= SECONDS_BETWEEN_DRAWS) {
        stage->last_drawn = clock_seconds();
        stage->line_is_open = true;
        fprintf(stderr, "\r%s: %s: %llu", stage->program->name, activity, (unsigned long long)done);
        if (total)
            fprintf(stderr, " of %llu", (unsigned long long)total);
        fputs("\033[K", stderr);
    }
}

static void print_message(Progress *progress, const char *message)
{
    Stage *stage = (Stage *)progress;
#pragma omp critical(stage_messages)
    {
        close_line(stage);
        fprintf(stderr, "%s: %s\n", stage->program->name, message);
    }
}

static bool run(Stage *stage, void *settings, Error *error)
{
    const Program *program = stage->program;
    int64_t threads = omp_get_max_threads();
    bool help = false;
    bool version = false;
    const Option common[] = {
        {"threads", "N", OPTION_INTEGER, &threads, "threads to use (default: all cores); results do not depend on it",
         .minimum = 1, .maximum = MAX_THREADS},
        {"help", NULL, OPTION_FLAG, &help, .help = "print this help"},
        {"version", NULL, OPTION_FLAG, &version, .help = "print the version"},
        {0},
    };
    const Option *tables[] = {program->options, program->more_options ? program->more_options : common,
                              program->more_options ? common : NULL, NULL};
    stage->bad_usage = !options_parse(tables, &stage->arguments, error);
    if (!stage->bad_usage && help) {
        printf("Usage: %s %s\n\n%s\n\nOptions:\n", program->name, program->usage, program->summary);
        options_print_help(tables);
        return true;
    }
    if (!stage->bad_usage && version)
        return printf("%s " SSPN_VERSION "\n", program->name) > 0 ||
               error_set(error, "cannot write to standard output");
    stage->bad_usage = stage->bad_usage || !options_check(tables, error);
    if (!stage->bad_usage && stage->arguments.count && !program->takes_arguments)
        return stage_usage_error(stage, error, "unexpected argument \"%s\"", stage->arguments.items[0]);
    omp_set_num_threads((int)MAX(threads, 1));
    return !stage->bad_usage && program->run(stage, settings, error);
}

int stage_main(const Program *program, void *settings, int argument_count, char **arguments)
{
    tune_heap();
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is an error like a full disk */
    double now = clock_seconds();
    Stage stage = {.progress = {draw_progress, print_message},
                   .program = program,
                   .arguments = {argument_count - 1, arguments + 1},
                   .inputs = json_array(),
                   .parameters = json_object(),
                   .seconds = json_object(),
                   .details = json_object(),
                   .started = now,
                   .lap_started = now,
                   .on_terminal = isatty(STDERR_FILENO),
                   .last_drawn = now};
    Error error;
    bool ok = run(&stage, settings, &error);
    close_line(&stage);
    if (!ok && stage.bad_usage)
        fprintf(stderr, "%s: %s (see %s --help)\n", program->name, error.message, program->name);
    else if (!ok)
        print_message(&stage.progress, error.message);
    json_decref(stage.inputs);
    json_decref(stage.parameters);
    json_decref(stage.seconds);
    json_decref(stage.details);
    return ok && !stage.refused ? EXIT_SUCCESS : stage.bad_usage ? EXIT_USAGE : EXIT_FAILURE;
}

static json_t *describe_file(const char *path, uint64_t size, uint64_t checksum)
{
    return json_pack("{s:o, s:I, s:o}", "path", json_text(path), "bytes", (json_int_t)size, "checksum",
                     json_sprintf("%016llx", (unsigned long long)checksum));
}

void stage_record_input(Stage *stage, const char *role, const char *path, uint64_t size, uint64_t checksum)
{
    json_t *input = describe_file(path, size, checksum);
    json_put(&input, "role", json_string(role));
    json_push(&stage->inputs, input);
}

bool stage_load_tables(Stage *stage, const char *path, Store *store, Error *error)
{
    if (!store_load(store, path, error))
        return false;
    stage_record_input(stage, "tables", path, store->file_size, store->checksum);
    stage_lap(stage, "load");
    return true;
}

void stage_lap(Stage *stage, const char *name)
{
    double now = clock_seconds();
    json_put(&stage->seconds, name, json_real(now - stage->lap_started));
    stage->lap_started = now;
}

/* getrusage would report the parent's peak if that was higher when it forked. */
static json_t *peak_memory(void)
{
    Bytes status = {0};
    Error ignored;
    const char *line = input_load("/proc/self/status", &status, &ignored) ? strstr(status.data, "VmHWM:") : NULL;
    json_t *bytes = line ? json_integer(1024 * strtoll(line + strlen("VmHWM:"), NULL, 10)) : json_null();
    bytes_free(&status);
    return bytes;
}

json_t *stage_manifest(const Stage *stage)
{
    json_t *seconds = json_copy(stage->seconds);
    json_put(&seconds, "total", json_real(clock_seconds() - stage->started));
    json_t *manifest = json_pack("{s:s, s:s, s:O, s:O, s:i, s:o, s:o}", "tool", stage->program->name, "version",
                                 SSPN_VERSION, "inputs", stage->inputs, "parameters", stage->parameters, "threads",
                                 omp_get_max_threads(), "seconds", seconds, "peak_memory_bytes", peak_memory());
    if (json_object_update(manifest, stage->details) == 0)
        return manifest;
    json_decref(manifest);
    return NULL;
}

static bool write_manifest(Stage *stage, const ContainerWriter *writer, Output *output, Error *error)
{
    json_t *manifest = stage_manifest(stage);
    json_t *described = describe_file(writer->output->name, writer->output->size, writer->checksum);
    json_put(&described, "format_version", json_integer(CONTAINER_VERSION));
    json_put(&manifest, "output", described);
    Bytes text = {0};
    json_write(&text, manifest);
    json_decref(manifest);
    bool ok = (!text.failed || error_memory(error)) && output_write(output, text.data, text.size, error) &&
              output_sync(output, error);
    bytes_free(&text);
    return ok;
}

bool stage_write_binary(Stage *stage, const char *path, ContainerKind kind, SectionWriter *write, void *context,
                        Error *error)
{
    Output binary;
    Output manifest = {0};
    ContainerWriter writer = {0};
    Bytes manifest_path = {0};
    bytes_format(&manifest_path, "%s.json", path);
    bool ok = output_open(&binary, path, error) && (!manifest_path.failed || error_memory(error)) &&
              container_begin(&writer, &binary, kind, error) && write(stage, &writer, context, error) &&
              container_finish(&writer, error) && output_sync(&binary, error);
    if (ok && binary.target.size) /* a device or a pipe has no "beside" */
        ok = output_open(&manifest, manifest_path.data, error) && write_manifest(stage, &writer, &manifest, error) &&
             output_publish(&binary, error) && output_publish(&manifest, error);
    output_close(&binary);
    output_close(&manifest);
    container_writer_free(&writer);
    bytes_free(&manifest_path);
    return ok;
}

bool stage_write_text(Stage *stage, const char *path, Bytes *text, Error *error)
{
    close_line(stage);
    bool ok = output_save(path, text, error);
    bytes_free(text);
    return ok;
}
