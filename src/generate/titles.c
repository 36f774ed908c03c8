#include "generate/titles.h"

#include <math.h>

#include "base/group.h"
#include "base/hash.h"
#include "generate/distribution.h"
#include "table/value.h"

/* The sizes here and in imdb_rows.c follow published statistics of the 2013 snapshot; finer shapes are approximations.
 */
#define TITLE_COUNT 2528312
#define EPISODE_COUNT 1543264
#define NULL_YEAR_SHARE 0.0285
/* Scores are cut off here, so that no degree grows with the scale. */
#define HIGHEST_SCORE 5.0

static const Stretch FILM_KINDS[] = {{1, 662825}, {2, 90852}, {3, 100537}, {4, 130834}, {0}};
static const Stretch MOVIE_YEARS[] = {{1880, 1},      {1894, 30},    {1950, 126000}, {2000, 218468}, {2005, 57733},
                                      {2010, 117290}, {2013, 96700}, {2014, 2000},   {2019, 300},    {0}};
static const Stretch OTHER_YEARS[] = {{1930, 1},      {1950, 42900},  {1980, 240000}, {1990, 139000},
                                      {2000, 308000}, {2005, 310800}, {2008, 290000}, {2010, 213900},
                                      {2013, 291200}, {2014, 1300},   {2019, 140},    {0}};

bool titles_generate(Arena *arena, double scale, uint64_t seed, Titles *titles)
{
    uint32_t count = (uint32_t)lround(scale * TITLE_COUNT);
    *titles = (Titles){seed, scale, count, RESERVE(arena, Title, count)};
    Random random = random_stream(seed, 0);
    for (uint32_t i = 0; titles->items && i < count; i++) {
        Title *title = &titles->items[i];
        /* As in IMDb, episodes have the low numbers. */
        title->kind = (uint8_t)(i < scale * EPISODE_COUNT ? KIND_EPISODE
                                                          : distribution_quantile(FILM_KINDS, random_uniform(&random)));
        title->year = (uint16_t)distribution_quantile(title->kind == KIND_MOVIE ? MOVIE_YEARS : OTHER_YEARS,
                                                      random_uniform(&random));
        title->popularity = (float)random_normal(&random);
        if (random_uniform(&random) < NULL_YEAR_SHARE)
            title->year = 0;
    }
    return titles->items;
}

static double score(const Titles *titles, const FanOut *fan_out, uint64_t stream, uint32_t index)
{
    const Title *title = &titles->items[index];
    Random random = random_stream(hash_combine(titles->seed, stream), index);
    double chance = (title->popularity + fan_out->luck * random_normal(&random)) / hypot(1, fan_out->luck);
    double centuries = ((title->year ? title->year : 1900) - 2000) / 100.0;
    return chance + (title->kind == KIND_EPISODE ? 0 : fan_out->film_bonus) + fan_out->year_bonus * centuries;
}

uint32_t *titles_rank(Arena *arena, const Titles *titles, const FanOut *fan_out, uint64_t stream)
{
    uint32_t *order = RESERVE(arena, uint32_t, titles->count);
    uint64_t *keys = RESERVE(arena, uint64_t, titles->count);
    for (uint32_t i = 0; order && keys && i < titles->count; i++) {
        order[i] = i;
        keys[i] = (uint64_t)value_from_real(-score(titles, fan_out, stream, i)) ^ BIT(63);
    }
    return order && keys && sort_keys(keys, order, titles->count) ? order : NULL;
}

uint32_t *titles_degrees(Arena *arena, const Titles *titles, const FanOut *fan_out, uint64_t stream)
{
    uint32_t present = MIN((uint32_t)lround(titles->scale * fan_out->titles), titles->count);
    const uint32_t *order = titles_rank(arena, titles, fan_out, stream);
    double *cumulative = RESERVE(arena, double, present);
    uint32_t *degrees = NEW(arena, uint32_t, titles->count);
    if (!order || !cumulative || !degrees)
        return NULL;
    double total = 0;
    for (uint32_t i = 0; i < present; i++)
        cumulative[i] = total += exp(fan_out->growth * fmin(score(titles, fan_out, stream, order[i]), HIGHEST_SCORE));
    /* Each has one row, and rounding the running total shares out the rest exactly. */
    double extra = round(titles->scale * fan_out->rows) - present;
    for (uint32_t i = 0; i < present; i++)
        degrees[order[i]] =
            1 + (uint32_t)(lround(extra * cumulative[i] / total) - (i ? lround(extra * cumulative[i - 1] / total) : 0));
    return degrees;
}
