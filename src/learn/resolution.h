/* How a size budget becomes numbers of cells, bins and histogram steps. */
#ifndef SSPN_LEARN_RESOLUTION_H
#define SSPN_LEARN_RESOLUTION_H

#include "table/catalog.h"

typedef struct {
    uint32_t cells, bins, pair_bins;
    uint32_t column_values; /* of a filter column's histogram */
    uint32_t key_values;    /* of a domain's */
    uint64_t tuple_values;
} Resolution;

/* The search for the finest level whose model fits a budget. Level 1 suits the default budget. */
typedef struct {
    double budget;
    bool may_rise;            /* the default budget is only a limit; one that was asked for should be used */
    double level;             /* to try now */
    double fitting, too_fine; /* the nearest levels tried on either side, or 0 */
    double fitting_size;
    int attempts;
} LevelSearch;

/* A `budget` of 0 is the default. */
LevelSearch level_search_begin(const Catalog *catalog, double budget);
/* Takes the size that `level` gave, and moves to the next level. False if the search is over. */
bool level_search_continue(LevelSearch *search, double size);

Resolution resolution_at(const Catalog *catalog, double level, double budget);

#endif
