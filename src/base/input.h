/* The one way to read text. Gzip is unpacked, a byte-order mark is honoured and dropped, and the result is UTF-8. */
#ifndef SSPN_BASE_INPUT_H
#define SSPN_BASE_INPUT_H

#include <iconv.h>
#include <zlib.h>

#include "base/bytes.h"

/* Any source of UTF-8 text. `read` appends some more to `text`, and nothing only at the end. */
typedef struct TextSource {
    bool (*read)(struct TextSource *source, Bytes *text, Error *error);
    const char *name;
} TextSource;

typedef struct {
    TextSource source;
    gzFile file;
    Bytes raw; /* read but not yet converted */
    const char *encoding;
    iconv_t converter;
    bool converts, at_end;
    uint64_t converted_lines;
} Input;

/* `encoding` is an iconv name, or NULL for UTF-8; a byte-order mark overrides it. Whatever the result, input_close
 * must follow. UTF-8 is passed on unchecked: see text_valid_length. */
bool input_open(Input *input, const char *path, const char *encoding, Error *error);
void input_close(Input *input);

/* Reads a whole file and refuses one that is not valid text. `text` is NUL-terminated on success. */
bool input_load(const char *path, Bytes *text, Error *error);

/* Whether a file has bytes beyond ASCII, none of which form a UTF-8 character. So it is false for damaged UTF-8. */
bool input_has_legacy_encoding(const char *path);

/* The length of the longest prefix that is well-formed UTF-8 without NUL bytes. */
size_t text_valid_length(const char *text, size_t size);
size_t text_count_lines(const char *text, size_t size, char newline);

#endif
