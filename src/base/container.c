#include "base/container.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"

enum { MAGIC_SIZE = 8, HEADER_SIZE = 24, TRAILER_SIZE = 24 };

/* The high bit and the line ends show up a transfer in text mode. */
static const char MAGIC[MAGIC_SIZE] = {'\x89', 'S', 'S', 'P', 'N', '\r', '\n', '\x1a'};

static const char *const KIND_NAMES[] = {
    [CONTAINER_TABLES] = "tables (from sspn-ingest)",
    [CONTAINER_MODEL] = "a model (from sspn-train)",
    [CONTAINER_SKETCHES] = "sketches (from sspn-sketch-exact or sspn-sketch-approx)",
};

SectionName section_name(const char *format, ...)
{
    SectionName name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name.text, sizeof name.text, format, arguments);
    va_end(arguments);
    return name;
}

bool container_begin(ContainerWriter *writer, Output *output, ContainerKind kind, Error *error)
{
    *writer = (ContainerWriter){.output = output};
    char header[HEADER_SIZE];
    memcpy(header, MAGIC, MAGIC_SIZE);
    word_store(header + 8, kind);
    word_store(header + 16, CONTAINER_VERSION);
    return output_write(output, header, sizeof header, error);
}

bool container_add(ContainerWriter *writer, SectionName name, Bytes *contents, Error *error)
{
    encode_text(&writer->directory, name.text);
    encode_number(&writer->directory, contents->size);
    encode_word(&writer->directory, hash_bytes(contents->data, contents->size));
    bool ok = (!contents->failed || error_memory(error)) &&
              output_write(writer->output, contents->data, contents->size, error);
    bytes_free(contents);
    return ok;
}

bool container_finish(ContainerWriter *writer, Error *error)
{
    Bytes *tail = &writer->directory;
    writer->checksum = hash_bytes(tail->data, tail->size);
    encode_word(tail, tail->size);
    encode_word(tail, writer->checksum);
    bytes_append(tail, MAGIC, MAGIC_SIZE);
    return (!tail->failed || error_memory(error)) && output_write(writer->output, tail->data, tail->size, error);
}

void container_writer_free(ContainerWriter *writer)
{
    bytes_free(&writer->directory);
}

static bool read_at(const Container *container, uint64_t offset, void *data, size_t size, Error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(container->descriptor, (char *)data + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return error_set(error, "the file is truncated; write it again");
        if (got < 0 && errno != EINTR)
            return error_set(error, "cannot read: %s", strerror(errno));
        done += (size_t)MAX(got, 0);
    }
    return true;
}

static bool checksum_matches(const void *data, size_t size, uint64_t checksum)
{
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    checksum = hash_bytes(data, size); /* let mutated input reach the structural checks */
#endif
    return hash_bytes(data, size) == checksum;
}

static bool decode_section(const Container *container, const Section *section, Arena *arena, SectionDecoder *decode,
                           void *object, Error *error)
{
    uint8_t *data = section->size < SIZE_MAX ? malloc(section->size + 1) : NULL;
    bool ok = (data || error_memory(error)) && read_at(container, section->offset, data, section->size, error);
    if (ok) {
        Decoder in = {.at = data, .end = data + section->size, .arena = arena};
        if (decode_require(&in, checksum_matches(data, section->size, section->checksum), "its checksum is wrong"))
            decode(&in, object);
        decode_require(&in, in.at == in.end, "it has bytes left over");
        if (in.out_of_memory)
            ok = error_memory(error);
        else if (!decode_ok(&in))
            ok = error_set(error, "section \"%s\" is corrupt: %s; write the file again", section->name, in.problem);
    }
    free(data);
    return ok;
}

static int compare_sections(const void *a, const void *b)
{
    return strcmp(((const Section *)a)->name, ((const Section *)b)->name);
}

static void decode_directory(Decoder *in, void *object)
{
    Container *container = object;
    uint64_t end = container->size - TRAILER_SIZE - (uint64_t)(in->end - in->at);
    uint64_t offset = HEADER_SIZE;
    while (in->at < in->end && decode_ok(in)) {
        Section section = {.name = decode_text(in), .offset = offset};
        section.size = decode_number(in, end - offset);
        section.checksum = decode_word(in);
        offset += section.size;
        Section *sections = arena_extend(in->arena, container->sections, container->section_count, sizeof section);
        if (!decode_require_memory(in, sections))
            return;
        sections[container->section_count++] = section;
        container->sections = sections;
    }
    if (decode_require(in, offset == end && container->sections, "its sections do not fill the file"))
        qsort(container->sections, container->section_count, sizeof(Section), compare_sections);
}

static bool check_header(const Container *container, ContainerKind kind, Error *error)
{
    char header[HEADER_SIZE] = {0};
    if (!read_at(container, 0, header, MIN(container->size, sizeof header), error))
        return false;
    if (memcmp(header, MAGIC, MAGIC_SIZE) != 0)
        return error_set(error, "not an sspn file; expected %s", KIND_NAMES[kind]);
    if (container->size < HEADER_SIZE + TRAILER_SIZE)
        return error_set(error, "the file is truncated; write it again");
    uint64_t found = word_load(header + 8);
    uint64_t version = word_load(header + 16);
    if (found != kind)
        return error_set(error, "the file holds %s; expected %s",
                         found && found < LENGTH(KIND_NAMES) ? KIND_NAMES[found] : "an unknown kind of data",
                         KIND_NAMES[kind]);
    if (version != CONTAINER_VERSION)
        return error_set(error, "the file has format version %llu, and sspn " SSPN_VERSION " reads version %d",
                         (unsigned long long)version, CONTAINER_VERSION);
    return true;
}

static bool read_directory(Container *container, Error *error)
{
    char trailer[TRAILER_SIZE];
    uint64_t end = container->size - TRAILER_SIZE;
    if (!read_at(container, end, trailer, sizeof trailer, error))
        return false;
    uint64_t size = word_load(trailer);
    if (memcmp(trailer + 16, MAGIC, MAGIC_SIZE) != 0 || size > end - HEADER_SIZE)
        return error_set(error, "the file is truncated or its end is corrupt; write it again");
    container->checksum = word_load(trailer + 8);
    Section directory = {"directory", end - size, size, container->checksum};
    return decode_section(container, &directory, &container->arena, decode_directory, container, error);
}

static bool open_file(Container *container, const char *path, Error *error)
{
    struct stat status;
    container->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not hang us */
    if (container->descriptor < 0 || fstat(container->descriptor, &status))
        return error_set(error, "cannot open: %s", strerror(errno));
    if (!S_ISREG(status.st_mode))
        return error_set(error, "not a regular file");
    container->size = (uint64_t)status.st_size;
    container->path = arena_text(&container->arena, path, strlen(path));
    return container->path || error_memory(error);
}

bool container_open(Container *container, const char *path, ContainerKind kind, Error *error)
{
    *container = (Container){0};
    if (open_file(container, path, error) && check_header(container, kind, error) && read_directory(container, error))
        return true;
    container_close(container);
    return error_prefix(error, "%s", path);
}

void container_close(Container *container)
{
    if (container->descriptor >= 0)
        close(container->descriptor);
    container->descriptor = NONE;
    arena_free(&container->arena);
}

const Section *container_find(const Container *container, SectionName name)
{
    Section wanted = {.name = name.text};
    return bsearch(&wanted, container->sections, container->section_count, sizeof wanted, compare_sections);
}

bool container_read(const Container *container, SectionName name, Arena *arena, SectionDecoder *decode, void *object,
                    Error *error)
{
    const Section *section = container_find(container, name);
    if (!section)
        return error_set(error, "%s: section \"%s\" is missing; write the file again", container->path, name.text);
    return decode_section(container, section, arena, decode, object, error) ||
           error_prefix(error, "%s", container->path);
}
