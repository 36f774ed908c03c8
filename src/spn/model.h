/* A trained model: one network per table, the synopses in their key leaves, and the file that holds them.
 * A loaded model is never written to. */
#ifndef SSPN_SPN_MODEL_H
#define SSPN_SPN_MODEL_H

#include "base/container.h"
#include "sketch/request.h"
#include "spn/key_leaves.h"

/* The numbers are stored in files. */
typedef enum { LEARNER_RDC } Learner;
typedef enum { SYNOPSIS_HASHED } Synopsis;

typedef struct {
    Network network;
    KeyLeaves key_leaves; /* with the hashed synopsis */
} TableModel;

typedef struct {
    Arena arena;
    Catalog catalog;
    Learner learner;
    Synopsis synopsis;
    SketchShape shape; /* the default for hashed sketches */
    TableModel *tables;
    uint64_t file_size, checksum; /* of the file it was loaded from */
} Model;

/* Whatever the result, model_free must follow. */
bool model_load(Model *model, const char *path, Error *error);
void model_free(Model *model);

/* A model's file is these sections in order; each can be encoded on its own. */
size_t model_section_count(const Model *model);
SectionName model_encode_section(const Model *model, size_t index, Bytes *out);

#endif
