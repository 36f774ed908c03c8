/* A growing run of bytes. Running out of memory sets `failed` and ignores what follows, so that a writer checks once,
 * at the end. The bytes are always followed by a NUL that `size` does not count. A zeroed Bytes is empty. */
#ifndef SSPN_BASE_BYTES_H
#define SSPN_BASE_BYTES_H

#include "base/common.h"
#include "base/error.h"

typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} Bytes;

/* Makes room for `size` more bytes and returns where they go, or NULL. bytes_commit then counts those written. */
char *bytes_room(Bytes *bytes, size_t size);
void bytes_commit(Bytes *bytes, size_t size);

void bytes_append(Bytes *bytes, const void *data, size_t size);
void bytes_append_text(Bytes *bytes, const char *text);
void bytes_format(Bytes *bytes, const char *format, ...) PRINTF_LIKE(2);
/* Appends `text` between two `quote`s, doubling those inside, as SQL and CSV do. */
void bytes_append_quoted(Bytes *bytes, const char *text, char quote);
/* Removes the first `size` bytes. */
void bytes_consume(Bytes *bytes, size_t size);
void bytes_free(Bytes *bytes);

#endif
