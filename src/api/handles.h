/* What the public header's opaque types are. */
#ifndef SSPN_API_HANDLES_H
#define SSPN_API_HANDLES_H

#include <stdatomic.h>

#include "query/query.h"
#include "spn/model.h"

struct SspnModel {
    Model model;
    atomic_uint_least64_t revisions; /* handed out to its queries; all else is read-only */
};

struct SspnQuery {
    Arena arena;
    Query query;
    const SspnModel *model;
    /* New with every addition. An estimator knows by it whether what it prepared still holds. */
    uint64_t revision;
};

struct SspnFilter {
    const SspnQuery *owner;
    const Filter *filter;
};

#endif
