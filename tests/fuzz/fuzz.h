/* What the libFuzzer targets share. */
#ifndef SSPN_TESTS_FUZZ_FUZZ_H
#define SSPN_TESTS_FUZZ_FUZZ_H

#include "query/query.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file in memory that has these bytes, until the next call. */
const char *fuzz_file(const uint8_t *data, size_t size);

typedef void QueryVisitor(const Query *query, void *context);

/* Calls `visit` with a few queries that between them use the catalog's keys and first columns. */
void fuzz_queries(const Catalog *catalog, QueryVisitor *visit, void *context);

#endif
