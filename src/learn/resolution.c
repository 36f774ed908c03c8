#include "learn/resolution.h"

#include <math.h>

/* At level 1. */
enum { CELLS = 1024, BINS = 3072, PAIR_BINS = 256, COLUMN_VALUES = 128 };
/* The budget for each value that a domain keeps, and for each value of a table's key tuples. Either takes about a
 * quarter of that in the file. */
enum { BYTES_PER_KEY_VALUE = 16, BYTES_PER_TUPLE_VALUE = 4 };

#define LOWEST_LEVEL (1.0 / CELLS)
#define HIGHEST_LEVEL 20.0

/* A model that fills this much of its budget is good enough. */
#define GOOD_FILL 0.75
enum { MOST_ATTEMPTS_TO_FILL = 6 };

static double clamp_level(double level)
{
    return fmin(fmax(level, LOWEST_LEVEL), HIGHEST_LEVEL);
}

LevelSearch level_search_begin(const Catalog *catalog, double budget)
{
    double usual = fmax(1e6, 2e4 * pow((double)catalog_row_count(catalog), 0.372));
    return (LevelSearch){.budget = budget > 0 ? budget : usual,
                         .may_rise = budget > 0,
                         .level = budget > 0 ? clamp_level(budget / usual) : 1};
}

bool level_search_continue(LevelSearch *search, double size)
{
    bool fits = size <= search->budget;
    bool is_saturated = fits && size == search->fitting_size;
    double tried = search->level;
    search->attempts++;
    *(fits ? &search->fitting : &search->too_fine) = tried;
    search->fitting_size = fits ? size : search->fitting_size;
    if (search->fitting && (!search->may_rise || is_saturated || search->fitting_size >= GOOD_FILL * search->budget ||
                            search->attempts >= MOST_ATTEMPTS_TO_FILL))
        return false;
    /* Size grows about as the square root of the level, since counts saturate at one entry per row. */
    search->level = search->fitting && search->too_fine ? sqrt(search->fitting * search->too_fine)
                                                        : clamp_level(tried * pow(0.93 * search->budget / size, 2));
    return search->level != tried;
}

static uint32_t clamp_count(uint32_t least, double value)
{
    return (uint32_t)fmin(fmax(value, least), UINT16_MAX);
}

Resolution resolution_at(const Catalog *catalog, double level, double budget)
{
    double key_values = budget * fmin(level, 1) / (BYTES_PER_KEY_VALUE * MAX(catalog->domain_count, 1));
    return (Resolution){
        .cells = clamp_count(1, CELLS * level),
        .bins = clamp_count(3, BINS * level),
        .pair_bins = clamp_count(3, PAIR_BINS * level),
        .column_values = clamp_count(4, COLUMN_VALUES * sqrt(level)),
        .key_values = (uint32_t)fmin(fmax(key_values, 4), 0.5 * MAX_ROWS),
        .tuple_values = (uint64_t)fmin(budget / BYTES_PER_TUPLE_VALUE, 1e18),
    };
}
