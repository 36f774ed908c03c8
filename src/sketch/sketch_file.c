#include "sketch/sketch_file.h"

#include <math.h>

SectionName sketch_file_section(const SketchRequest *request)
{
    return section_name("sketch/%016llx", (unsigned long long)request->signature);
}

bool sketch_file_begin(ContainerWriter *writer, const SketchSource *source, SketchFamily family, bool min_product,
                       Error *error)
{
    Bytes section = {0};
    catalog_encode(&section, source->catalog);
    if (!container_add(writer, section_name("catalog"), &section, error))
        return false;
    sketch_shape_encode(&section, source->shape);
    encode_number(&section, family);
    encode_number(&section, source->rule);
    encode_number(&section, source->is_exact);
    encode_number(&section, min_product);
    return container_add(writer, section_name("settings"), &section, error);
}

static void decode_settings(Decoder *in, void *object)
{
    SketchFile *file = object;
    file->source.shape = sketch_shape_decode(in);
    file->family = (SketchFamily)decode_number(in, FAMILY_BOUND);
    file->source.rule = (JoinRule)decode_number(in, JOIN_ON_KEY_COLUMNS);
    file->source.is_exact = decode_number(in, 1);
    file->min_product = decode_number(in, 1);
}

VECTORISED static bool are_small_integers(const float *values, size_t count)
{
    int others = 0;
    for (size_t i = 0; i < count; i++)
        others |= (fabsf(values[i]) >= 0x1p30F) | (rintf(values[i]) != values[i]);
    return !others;
}

/* Integers alternate in sign, 0, -1, 1, -2, so that small ones pack into few bits. */
static uint32_t pack_counter(float value, bool as_integer)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return as_integer ? 2 * (uint32_t)fabsf(value) - (value < 0) : bits;
}

static float unpack_counter(uint32_t bits, bool as_integer)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    int32_t half = (int32_t)(bits / 2);
    return as_integer ? (float)(bits % 2 ? -half - 1 : half) : value;
}

/* A row is a bitmap of its nonzero counters, then those counters. */
static void encode_row(Bytes *out, const float *counters, uint32_t width, uint64_t *bitmap, uint32_t *packed)
{
    bool as_integers = are_small_integers(counters, width);
    size_t count = 0;
    for (uint32_t start = 0; start < width; start += 64) {
        uint64_t word = 0;
        for (uint32_t bit = 0; bit < MIN(64, width - start); bit++)
            word |= (uint64_t)(counters[start + bit] != 0) << bit;
        bitmap[start / 64] = word;
        FOR_EACH_BIT (bit, word)
            packed[count++] = pack_counter(counters[start + bit], as_integers);
    }
    encode_number(out, as_integers);
    ENCODE_ARRAY(out, bitmap, (width + 63) / 64, ARRAY_PLAIN);
    ENCODE_ARRAY(out, packed, count, ARRAY_PLAIN);
}

void sketch_file_encode(Bytes *out, SketchShape shape, const float *counters)
{
    Arena scratch = {0};
    uint64_t *bitmap = RESERVE(&scratch, uint64_t, shape.width / 64 + 1);
    uint32_t *packed = RESERVE(&scratch, uint32_t, shape.width);
    out->failed |= !bitmap || !packed;
    for (uint32_t row = 0; bitmap && packed && row < shape.depth; row++)
        encode_row(out, counters + row * sketch_stride(shape), shape.width, bitmap, packed);
    arena_free(&scratch);
}

void sketch_file_encode_count(Bytes *out, double rows)
{
    encode_real(out, rows);
}

VECTORISED static void decode_row(Decoder *in, float *counters, uint32_t width)
{
    bool as_integers = decode_number(in, 1);
    size_t words = (width + 63) / 64;
    const uint64_t *bitmap = DECODE_ARRAY(in, uint64_t, words, ARRAY_PLAIN);
    if (!bitmap || !decode_require(in, width % 64 == 0 || !(bitmap[words - 1] >> width % 64), "a row is too wide"))
        return;
    size_t count = 0;
    for (size_t word = 0; word < words; word++)
        count += (size_t)bit_count(bitmap[word]);
    const uint32_t *packed = DECODE_ARRAY(in, uint32_t, count, ARRAY_PLAIN);
    for (size_t word = 0; packed && word < words; word++)
        FOR_EACH_BIT (bit, bitmap[word])
            counters[64 * word + bit] = unpack_counter(*packed++, as_integers);
}

typedef struct {
    SketchShape shape;
    float *counters;
} Destination;

static void decode_counters(Decoder *in, void *object)
{
    const Destination *to = object;
    for (uint32_t row = 0; row < to->shape.depth; row++)
        decode_row(in, to->counters + row * sketch_stride(to->shape), to->shape.width);
}

static void decode_rows(Decoder *in, void *object)
{
    *(double *)object = decode_real(in);
}

static bool read_section(const SketchFile *file, Arena *scratch, const SketchRequest *request, SectionDecoder *decode,
                         void *object, Error *error)
{
    if (!container_find(&file->container, sketch_file_section(request)))
        return error_set(error, "%s has no sketch of this selection from \"%s\"; it was made for another workload",
                         file->container.path, file->catalog.tables[request->table].name);
    return container_read(&file->container, sketch_file_section(request), scratch, decode, object, error);
}

static bool read_sketch(SketchSource *source, Arena *scratch, const SketchRequest *request, float *counters,
                        Error *error)
{
    return read_section((SketchFile *)source, scratch, request, decode_counters,
                        &(Destination){source->shape, counters}, error);
}

static bool read_count(SketchSource *source, Arena *scratch, const SketchRequest *request, double *rows, Error *error)
{
    return read_section((SketchFile *)source, scratch, request, decode_rows, rows, error);
}

bool sketch_file_open(SketchFile *file, const char *path, Error *error)
{
    *file = (SketchFile){.source = {.catalog = &file->catalog, .sketch = read_sketch, .count = read_count}};
    if (!container_open(&file->container, path, CONTAINER_SKETCHES, error))
        return false;
    if (container_read(&file->container, section_name("catalog"), &file->arena, catalog_decode, &file->catalog,
                       error) &&
        container_read(&file->container, section_name("settings"), &file->arena, decode_settings, file, error))
        return true;
    sketch_file_close(file);
    return false;
}

void sketch_file_close(SketchFile *file)
{
    container_close(&file->container);
    arena_free(&file->arena);
}
