/* A file of the sketches that one workload needs, each in a section named after its signature. */
#ifndef SSPN_SKETCH_SKETCH_FILE_H
#define SSPN_SKETCH_SKETCH_FILE_H

#include "base/container.h"
#include "sketch/request.h"

typedef struct {
    SketchSource source;
    Container container;
    Arena arena;
    Catalog catalog;
    SketchFamily family;
    bool min_product;
} SketchFile;

/* On success, sketch_file_close must follow. Sketches are read as they are asked for. */
bool sketch_file_open(SketchFile *file, const char *path, Error *error);
void sketch_file_close(SketchFile *file);

/* Writes the sections that describe the file. */
bool sketch_file_begin(ContainerWriter *writer, const SketchSource *source, SketchFamily family, bool min_product,
                       Error *error);
/* The contents of a request's section: its counters, or its number of rows if it has no ports. */
void sketch_file_encode(Bytes *out, SketchShape shape, const float *counters);
void sketch_file_encode_count(Bytes *out, double rows);
SectionName sketch_file_section(const SketchRequest *request);

#endif
