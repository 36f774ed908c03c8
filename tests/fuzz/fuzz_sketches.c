#include "fuzz.h"

#include <stdlib.h>

#include "sketch/sketch_file.h"

enum { LARGEST_SKETCH = 1 << 16 };

/* Asks for every section by its own name, since mutation would seldom hit a real signature. */
static void read_sections(SketchFile *file)
{
    for (const Section *section = file->container.sections;
         section < file->container.sections + file->container.section_count; section++) {
        const char *slash = strchr(section->name, '/');
        SketchRequest request = {.signature = slash ? strtoull(slash + 1, NULL, 16) : 0};
        Arena scratch = {0};
        double rows;
        Error error;
        file->source.sketch(&file->source, &scratch, &request, NEW(&scratch, float, sketch_size(file->source.shape)),
                            &error);
        file->source.count(&file->source, &scratch, &request, &rows, &error);
        arena_free(&scratch);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    SketchFile file;
    Error error;
    if (!sketch_file_open(&file, fuzz_file(data, size), &error))
        return 0;
    if (file.catalog.table_count && sketch_size(file.source.shape) <= LARGEST_SKETCH)
        read_sections(&file);
    sketch_file_close(&file);
    return 0;
}
