/* The six tables of the IMDb stand-in, and how each spells a row in IMDb's CSV dialect. */
#ifndef SSPN_GENERATE_IMDB_ROWS_H
#define SSPN_GENERATE_IMDB_ROWS_H

#include "base/bytes.h"
#include "base/hash.h"
#include "generate/titles.h"

typedef struct {
    const Titles *titles;
    uint32_t number, row_count; /* the number counts from 0 */
    uint32_t title;
    uint32_t repeat; /* how many rows before it have the same title */
    Random random;
} ImdbRow;

typedef struct {
    const char *name, *columns;
    FanOut fan_out;    /* no rows for the titles themselves */
    bool is_shuffled;  /* its file is not in order of title */
    bool has_rankings; /* the top 250 and bottom 10 titles get one more row */
    void (*write)(Bytes *out, ImdbRow *row);
} ImdbTable;

enum { IMDB_TABLE_COUNT = 6, TOP_TITLES = 250, BOTTOM_TITLES = 10, RATING_ROWS = 3 };

extern const ImdbTable IMDB_TABLES[IMDB_TABLE_COUNT];

/* Appends a field and what ends it; 0 is NULL. */
void imdb_put_number(Bytes *out, uint32_t number, char separator);

#endif
