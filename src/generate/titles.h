/* The hidden side of the IMDb stand-in: each title's kind, year and popularity, from which follows how many rows each
 * other table has for it. That is what makes degrees heavy-tailed and correlated across tables. */
#ifndef SSPN_GENERATE_TITLES_H
#define SSPN_GENERATE_TITLES_H

#include "base/arena.h"

enum { KIND_MOVIE = 1, KIND_SERIES = 2, KIND_EPISODE = 7 };

typedef struct {
    uint8_t kind;
    uint16_t year;    /* 0 is NULL */
    float popularity; /* standard normal */
} Title;

typedef struct {
    uint64_t seed;
    double scale;
    uint32_t count;
    Title *items;
} Titles;

/* How one table refers to titles, at scale 1. A title's score is its popularity, its own luck in this table, and a
 * bonus; those with the best scores have rows, and the number grows exponentially with the score. */
typedef struct {
    double rows, titles;
    double luck;       /* the weight of luck beside popularity's 1 */
    double film_bonus; /* for what is not an episode */
    double year_bonus; /* per century */
    double growth;     /* of the logarithm of the degree, per unit of score */
} FanOut;

bool titles_generate(Arena *arena, double scale, uint64_t seed, Titles *titles);
/* Each title's number of rows in a table; `stream` tells the tables apart. NULL when out of memory. */
uint32_t *titles_degrees(Arena *arena, const Titles *titles, const FanOut *fan_out, uint64_t stream);
/* The titles in descending order of score. */
uint32_t *titles_rank(Arena *arena, const Titles *titles, const FanOut *fan_out, uint64_t stream);

#endif
