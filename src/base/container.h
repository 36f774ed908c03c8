/* The envelope of every binary file: magic number, kind, format version, and named sections with checksums
 * (docs/formats.md). Readers pass over sections they do not know. */
#ifndef SSPN_BASE_CONTAINER_H
#define SSPN_BASE_CONTAINER_H

#include "base/codec.h"
#include "base/output.h"

typedef enum { CONTAINER_TABLES = 1, CONTAINER_MODEL, CONTAINER_SKETCHES } ContainerKind;

enum { CONTAINER_VERSION = 1, SECTION_NAME_SIZE = 64 };

typedef struct {
    char text[SECTION_NAME_SIZE];
} SectionName;

SectionName section_name(const char *format, ...) PRINTF_LIKE(1);

typedef struct {
    Output *output;
    Bytes directory;
    uint64_t checksum; /* of the whole file, once finished */
} ContainerWriter;

/* Whatever the results, container_writer_free must follow. */
bool container_begin(ContainerWriter *writer, Output *output, ContainerKind kind, Error *error);
/* Writes `contents` as a section, and frees them even on failure. */
bool container_add(ContainerWriter *writer, SectionName name, Bytes *contents, Error *error);
bool container_finish(ContainerWriter *writer, Error *error);
void container_writer_free(ContainerWriter *writer);

typedef struct {
    const char *name;
    uint64_t offset, size, checksum;
} Section;

/* An open file. Sections are read on demand, by any number of threads at once. */
typedef struct {
    Arena arena;
    const char *path;
    int descriptor;
    uint64_t size, checksum;
    uint32_t section_count;
    Section *sections; /* sorted by name */
} Container;

/* Reads the directory. On failure there is nothing to close. */
bool container_open(Container *container, const char *path, ContainerKind kind, Error *error);
void container_close(Container *container);
const Section *container_find(const Container *container, SectionName name);

typedef void SectionDecoder(Decoder *in, void *object);

/* Reads a section, verifies its checksum and has `decode` build `object` from it, in `arena`. */
bool container_read(const Container *container, SectionName name, Arena *arena, SectionDecoder *decode, void *object,
                    Error *error);

#endif
