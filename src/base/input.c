#include "base/input.h"

#include <errno.h>
#include <string.h>

#include "base/codec.h"

enum { READ_SIZE = 1 << 18, LONGEST_CHARACTER = 4, SNIFF_SIZE = 4 };
#define LARGEST_WHOLE_FILE (1024 * MEBIBYTE)

static const struct {
    const char *bytes;
    size_t size;
    const char *encoding;
} MARKS[] = {
    {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"}, {"\xff\xfe", 2, "UTF-16LE"},
    {"\xfe\xff", 2, "UTF-16BE"},     {"\xef\xbb\xbf", 3, NULL},
};

static bool read_raw(Input *input, Bytes *into, Error *error)
{
    char *room = bytes_room(into, READ_SIZE);
    if (!room)
        return error_memory(error);
    int size = gzread(input->file, room, READ_SIZE);
    int status = Z_OK;
    gzerror(input->file, &status);
    if (size < 0 || status != Z_OK)
        return error_set(error, "%s: cannot read: %s", input->source.name,
                         status == Z_ERRNO       ? strerror(errno)
                         : status == Z_MEM_ERROR ? "out of memory"
                                                 : "the gzip data is truncated or corrupt");
    bytes_commit(into, (size_t)size);
    input->at_end = size < READ_SIZE;
    return true;
}

static bool convert(Input *input, Bytes *text, Error *error)
{
    size_t capacity = LONGEST_CHARACTER * input->raw.size;
    char *start = bytes_room(text, capacity);
    if (!start)
        return error_memory(error);
    char *from = input->raw.data;
    char *to = start;
    size_t unread = input->raw.size;
    bool stopped = iconv(input->converter, &from, &unread, &to, &capacity) == (size_t)-1;
    bool invalid = stopped && (errno == EILSEQ || (errno == EINVAL && input->at_end));
    input->converted_lines += text_count_lines(start, (size_t)(to - start), '\n');
    bytes_commit(text, (size_t)(to - start));
    bytes_consume(&input->raw, input->raw.size - unread);
    return !invalid || error_set(error, "%s:%llu: the text is not valid %s", input->source.name,
                                 (unsigned long long)input->converted_lines + 1, input->encoding);
}

static bool read_text(TextSource *source, Bytes *text, Error *error)
{
    Input *input = (Input *)source;
    if (input->converts)
        return (input->at_end || read_raw(input, &input->raw, error)) && convert(input, text, error);
    if (!input->raw.size)
        return input->at_end || read_raw(input, text, error);
    bytes_append(text, input->raw.data, input->raw.size);
    bytes_free(&input->raw);
    return !text->failed || error_memory(error);
}

static const char *detect_encoding(Bytes *raw, const char *declared)
{
    for (size_t i = 0; i < LENGTH(MARKS); i++)
        if (raw->size >= MARKS[i].size && memcmp(raw->data, MARKS[i].bytes, MARKS[i].size) == 0) {
            bytes_consume(raw, MARKS[i].size);
            return MARKS[i].encoding;
        }
    /* Only UTF-16 has a NUL in every other byte. */
    const char *head = raw->data;
    if (!declared && raw->size >= SNIFF_SIZE && !head[0] != !head[1] && !head[0] == !head[2] && !head[1] == !head[3])
        return head[0] ? "UTF-16LE" : "UTF-16BE";
    return declared;
}

bool input_open(Input *input, const char *path, const char *encoding, Error *error)
{
    *input = (Input){.source = {read_text, path}, .file = gzopen(path, "rbe")};
    if (!input->file)
        return error_set(error, "%s: cannot open: %s", path, strerror(errno));
    if (!read_raw(input, &input->raw, error))
        return false;
    input->encoding = detect_encoding(&input->raw, encoding);
    if (!input->encoding)
        return true;
    input->converter = iconv_open("UTF-8", input->encoding);
    input->converts = (intptr_t)input->converter != -1;
    return input->converts ||
           error_set(error, "%s: unknown encoding \"%s\" (iconv --list names them)", path, input->encoding);
}

void input_close(Input *input)
{
    if (input->file)
        gzclose(input->file);
    if (input->converts)
        iconv_close(input->converter);
    bytes_free(&input->raw);
    *input = (Input){0};
}

bool input_load(const char *path, Bytes *text, Error *error)
{
    Input input;
    bool ok = input_open(&input, path, NULL, error) && (bytes_room(text, 0) || error_memory(error));
    for (size_t before = SIZE_MAX; ok && text->size != before;) {
        before = text->size;
        ok = read_text(&input.source, text, error) &&
             (text->size <= LARGEST_WHOLE_FILE || error_set(error, "%s: larger than the limit of 1 GiB", path));
    }
    input_close(&input);
    size_t valid = ok ? text_valid_length(text->data, text->size) : 0;
    if (ok && valid < text->size)
        return error_set(error, "%s:%zu: byte 0x%02x is not UTF-8 text; save the file as UTF-8", path,
                         text_count_lines(text->data, valid, '\n') + 1, (unsigned char)text->data[valid]);
    return ok;
}

/* The size of the well-formed character at `at`, or 0. */
static size_t character_size(const unsigned char *at, size_t available)
{
    if (*at < 0x80)
        return *at != 0;
    size_t size = *at < 0xc2 ? 0 : *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : *at < 0xf5 ? 4 : 0;
    if (!size || size > available)
        return 0;
    for (size_t i = 1; i < size; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    bool overlong = (*at == 0xe0 && at[1] < 0xa0) || (*at == 0xf0 && at[1] < 0x90);
    bool no_character = (*at == 0xed && at[1] >= 0xa0) || (*at == 0xf4 && at[1] >= 0x90);
    return overlong || no_character ? 0 : size;
}

bool input_has_legacy_encoding(const char *path)
{
    Input input;
    Error ignored;
    Bytes *raw = &input.raw;
    bool has_high_bytes = false;
    bool possible = input_open(&input, path, NULL, &ignored) && !input.converts;
    while (possible) {
        for (size_t at = 0; possible && at < raw->size; at++) {
            const unsigned char *byte = (const unsigned char *)raw->data + at;
            has_high_bytes |= *byte >= 0x80;
            possible = character_size(byte, raw->size - at) < 2;
        }
        if (input.at_end)
            break;
        bytes_consume(raw, raw->size - LONGEST_CHARACTER); /* one may straddle two reads */
        possible = possible && read_raw(&input, raw, &ignored);
    }
    input_close(&input);
    return possible && has_high_bytes;
}

size_t text_valid_length(const char *text, size_t size)
{
    const uint64_t ones = 0x0101010101010101U;
    size_t at = 0;
    for (size_t step = 1; step && at < size; at += step) {
        uint64_t word = size - at >= sizeof word ? word_load(text + at) : 0;
        bool plain = !((word | (word - ones)) & (ones << 7)); /* eight bytes from 1 to 127 */
        step = plain ? sizeof word : character_size((const unsigned char *)text + at, size - at);
    }
    return at;
}

VECTORISED size_t text_count_lines(const char *text, size_t size, char newline)
{
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += text[i] == newline;
    return count;
}
