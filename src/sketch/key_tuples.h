/* The distinct key tuples that a request's ports see, with their hashes. Hashing depends on the keys alone, so it is
 * done once per tuple and kept; a selection then only changes how often each tuple occurs. */
#ifndef SSPN_SKETCH_KEY_TUPLES_H
#define SSPN_SKETCH_KEY_TUPLES_H

#include "base/cache.h"
#include "sketch/request.h"
#include "table/column.h"

/* Rows of key codes: a table's own, or those that its key leaves keep. */
typedef struct {
    uint32_t count;
    const ColumnData *columns; /* indexed like the table's; only the ports' columns are read */
} KeyRows;

typedef struct {
    uint32_t count;
    const uint32_t *tuple_of_row;
    bool *has_null;          /* per tuple; such a tuple never joins */
    uint64_t **fingerprints; /* [port][tuple] */
} KeyTuples;

/* Whatever key_hashes_acquire returns, key_hashes_release must follow. */
typedef struct {
    Cache *cache;
    SketchShape shape;
    const SketchRequest *request;
    KeyRows rows;
    uint64_t signature; /* of the tuples and their bins, whatever the selection */
    const KeyTuples *tuples;
    const uint32_t *bins; /* [row * tuples->count + tuple] */
} KeyHashes;

/* How much memory a cache of hashes should have: enough for the usual assignments of every table. */
size_t key_hashes_capacity(const Catalog *catalog);
/* Sets the last three fields, given the others. The cache must hold nothing from other rows or another shape. */
bool key_hashes_acquire(KeyHashes *hashes, Error *error);
void key_hashes_release(KeyHashes *hashes);
/* Per tuple, bit r is set if its sign in row r is negative. NULL on failure. */
uint32_t *key_hashes_signs(const KeyHashes *hashes, Arena *arena, Error *error);

#endif
