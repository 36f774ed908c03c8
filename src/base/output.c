#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(const Output *output, Error *error)
{
    return error_set(error, "%s: cannot write: %s", output->name, strerror(errno));
}

static bool name_files(Output *output, const char *path)
{
    char resolved[PATH_MAX]; /* replace a link's target, not the link */
    bytes_append_text(&output->target, realpath(path, resolved) ? resolved : path);
    if (!output->target.failed)
        bytes_format(&output->temporary, "%s.%ld.partial", output->target.data, (long)getpid());
    return !output->target.failed && !output->temporary.failed;
}

bool output_open(Output *output, const char *path, Error *error)
{
    *output = (Output){.name = path ? path : "standard output"};
    struct stat status;
    bool exists = path && stat(path, &status) == 0;
    if (!path) {
        output->descriptor = dup(STDOUT_FILENO);
    } else if (exists && !S_ISREG(status.st_mode)) {
        output->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    } else if (name_files(output, path)) {
        unlink(output->temporary.data); /* left by a killed process that had this one's number */
        mode_t mode = exists ? status.st_mode & 0777 : 0666;
        output->descriptor = open(output->temporary.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    } else {
        return error_memory(error);
    }
    output->is_open = output->descriptor >= 0;
    return output->is_open || fail(output, error);
}

bool output_write(Output *output, const void *data, size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(output->descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return fail(output, error);
        done += (size_t)MAX(written, 0);
    }
#ifdef SYNC_FILE_RANGE_WRITE
    /* Start the disk now, so that output_sync has little left to wait for. */
    if (output->temporary.size && size >= MEBIBYTE / 16)
        sync_file_range(output->descriptor, (off_t)output->size, (off_t)size, SYNC_FILE_RANGE_WRITE);
#endif
    output->size += size;
    return true;
}

bool output_sync(Output *output, Error *error)
{
    return !output->temporary.size || fdatasync(output->descriptor) == 0 || fail(output, error);
}

bool output_publish(Output *output, Error *error)
{
    if (output->temporary.size && rename(output->temporary.data, output->target.data))
        return fail(output, error);
    bytes_free(&output->temporary);
    return true;
}

void output_close(Output *output)
{
    if (output->is_open) {
        close(output->descriptor);
        if (output->temporary.size)
            unlink(output->temporary.data);
    }
    bytes_free(&output->target);
    bytes_free(&output->temporary);
    output->is_open = false;
}

bool output_save(const char *path, const Bytes *contents, Error *error)
{
    if (contents->failed)
        return error_memory(error);
    Output output;
    bool ok = output_open(&output, path, error) && output_write(&output, contents->data, contents->size, error) &&
              output_sync(&output, error) && output_publish(&output, error);
    output_close(&output);
    return ok;
}

bool output_make_directory(const char *path, Error *error)
{
    char prefix[PATH_MAX];
    size_t length = strlen(path);
    if (length >= sizeof prefix)
        return error_set(error, "%s: cannot create the directory: %s", path, strerror(ENAMETOOLONG));
    for (size_t end = 1; end <= length; end++) {
        if (end < length && path[end] != '/')
            continue;
        memcpy(prefix, path, end);
        prefix[end] = '\0';
        if (mkdir(prefix, 0777) && errno != EEXIST)
            return error_set(error, "%s: cannot create the directory: %s", prefix, strerror(errno));
    }
    return true;
}
