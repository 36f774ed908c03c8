/* A trained model: one network per table, the synopses in their key leaves, and the file that holds them.
 * A loaded model is never written to. */
#ifndef SSPN_SPN_MODEL_H
#define SSPN_SPN_MODEL_H

#include "base/container.h"
#include "sketch/request.h"
#include "spn/bin_leaves.h"
#include "spn/key_leaves.h"

/* The numbers are stored in files. */
typedef enum { LEARNER_RDC, LEARNER_JOIN_AWARE } Learner;
typedef enum { SYNOPSIS_HASHED, SYNOPSIS_BINNED } Synopsis;

typedef struct {
    Network network;
    KeyLeaves key_leaves; /* with the hashed synopsis */
    BinLeaves bin_leaves; /* with the binned one */
} TableModel;

typedef struct {
    Arena arena;
    Catalog catalog;
    Learner learner;
    Synopsis synopsis;
    SketchShape shape; /* the default for hashed sketches */
    TableModel *tables;
    BinnedDomain *domains;
    uint64_t file_size, checksum; /* of the file it was loaded from */
} Model;

static inline int model_domain_count(const Model *model)
{
    return model->synopsis == SYNOPSIS_BINNED ? model->catalog.domain_count : 0;
}

/* Whatever the result, model_free must follow. */
bool model_load(Model *model, const char *path, Error *error);
void model_free(Model *model);

/* A model's file is these sections in order; each can be encoded on its own. */
size_t model_section_count(const Model *model);
SectionName model_encode_section(const Model *model, size_t index, Bytes *out);

#endif
