/* The one way to write a file: under a temporary name, renamed only when complete, so that a failure leaves what was
 * there before. Standard output, devices and pipes are written directly. */
#ifndef SSPN_BASE_OUTPUT_H
#define SSPN_BASE_OUTPUT_H

#include "base/bytes.h"

typedef struct {
    const char *name; /* as the user gave it */
    Bytes target;     /* empty when written directly */
    Bytes temporary;
    int descriptor;
    bool is_open;
    uint64_t size;
} Output;

/* A NULL `path` means standard output. Whatever the result, output_close must follow. */
bool output_open(Output *output, const char *path, Error *error);
bool output_write(Output *output, const void *data, size_t size, Error *error);
/* Forces the bytes to the disk, where a late "no space" shows. */
bool output_sync(Output *output, Error *error);
/* Gives the file its real name; output_sync comes first. */
bool output_publish(Output *output, Error *error);
/* Removes the file unless it was published. Accepts a zeroed Output. */
void output_close(Output *output);

/* All of the above, for contents that are already in memory. */
bool output_save(const char *path, const Bytes *contents, Error *error);
/* Creates a directory and its missing parents. */
bool output_make_directory(const char *path, Error *error);

#endif
