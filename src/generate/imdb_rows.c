#include "generate/imdb_rows.h"

#include "generate/distribution.h"

/* The share of rows whose value follows from their title's number, and so from its kind, instead of from chance. */
#define COUPLED_SHARE 0.3
/* A value with published rows keeps at least this many at any scale, so that queries for it still find some. */
#define FEWEST_KEPT_ROWS 40.0

static const Stretch ROLES[] = {{1, 12670688}, {2, 7451973}, {3, 4008037},  {4, 2728943}, {6, 1580000}, {7, 276403},
                                {8, 1703543},  {9, 1100000}, {10, 4323018}, {11, 401739}, {0}};
static const Stretch BILLING[] = {{1, 1}, {2, 1}, {7, 3}, {12, 2}, {26, 2}, {90, 1}, {0}};
static const Stretch COMPANIES[] = {{1, 0.01},  {133, 1},   {476, 1},   {1700, 1},  {6029, 1},   {11318, 1},
                                    {15149, 1}, {32380, 1}, {73232, 1}, {99222, 1}, {234997, 1}, {0}};
static const Stretch COMPANY_TYPES[] = {{1, 1274246}, {2, 1334883}, {0}};
static const Stretch INFO_TYPES[] = {
    {1, 661000},   {2, 1289000},  {3, 1533909},   {4, 1299000},  {7, 1450000},  {8, 1325361}, {15, 1900000},
    {16, 3036719}, {18, 1000000}, {104, 1020000}, {105, 121863}, {110, 198868}, {0}};
static const Stretch KEYWORDS[] = {{1, 0.1},  {347, 0.9}, {858, 1},   {1768, 1},  {2935, 1},   {4703, 1},
                                   {7670, 1}, {12374, 1}, {20373, 1}, {39136, 1}, {134170, 1}, {0}};
static const Stretch EPISODE_NUMBERS[] = {{1, 0.6}, {8, 3.4}, {25, 3}, {159, 2}, {3000, 1}, {0}};
static const Stretch SEASONS[] = {{1, 5.5}, {4, 2.5}, {8, 1}, {30, 1}, {0}};

/* Single values whose frequency is published; here `rows` is that of the value alone. */
static const Stretch KNOWN_COMPANIES[] = {{22956, 99}, {0}};
static const Stretch KNOWN_KEYWORDS[] = {{117, 41840}, {398, 10544}, {7084, 414}, {8200, 14}, {0}};

void imdb_put_number(Bytes *out, uint32_t number, char separator)
{
    char digits[12];
    char *at = digits + sizeof digits;
    *--at = separator;
    for (; number; number /= 10)
        *--at = (char)('0' + number % 10);
    bytes_append(out, at, (size_t)(digits + sizeof digits - at));
}

static bool happens(ImdbRow *row, double probability)
{
    return random_uniform(&row->random) < probability;
}

static uint32_t draw(ImdbRow *row, const Stretch *stretches)
{
    return (uint32_t)distribution_quantile(stretches, random_uniform(&row->random));
}

/* A row's place in order of title is uniform, so using it keeps the distribution. */
static uint32_t draw_coupled(ImdbRow *row, const Stretch *stretches)
{
    double place = (row->number + 0.5) / row->row_count;
    return happens(row, COUPLED_SHARE) ? (uint32_t)distribution_quantile(stretches, place) : draw(row, stretches);
}

static uint32_t draw_with_known(ImdbRow *row, const Stretch *stretches, const Stretch *known)
{
    uint32_t value = draw_coupled(row, stretches);
    for (; known->rows; known++) {
        if (happens(row, MAX(known->rows * row->titles->scale, MIN(known->rows, FEWEST_KEPT_ROWS)) / row->row_count))
            return (uint32_t)known->value;
        value += value == (uint32_t)known->value;
    }
    return value;
}

/* Some notes need quotes, and IMDb escapes quotes within them by backslashes. */
static void put_note(Bytes *out, ImdbRow *row, const char *end)
{
    static const char *const NOTES[] = {"(uncredited)", "(voice)", "\"(part \\\"Two\\\")\"", "\"(cut, restored)\""};
    if (happens(row, 0.1))
        bytes_append_text(out, NOTES[random_below(&row->random, LENGTH(NOTES))]);
    bytes_append_text(out, end);
}

static void write_title(Bytes *out, ImdbRow *row)
{
    const Title *title = &row->titles->items[row->title];
    bool is_episode = title->kind == KIND_EPISODE;
    bool is_numbered = is_episode && happens(row, 0.71);
    uint32_t sound = random_below(&row->random, 26 * 6000);
    bytes_format(out, happens(row, 0.02) ? "\"Title \\\"%u\\\", again\"," : "Title %u,", row->title + 1);
    bytes_append_text(out, happens(row, 0.01) ? "I," : ",");
    imdb_put_number(out, title->kind, ',');
    imdb_put_number(out, title->year, ',');
    if (happens(row, 0.716))
        bytes_format(out, ",%c%u,", 'A' + sound % 26, 1 + sound / 26);
    else
        bytes_append_text(out, ",,");
    imdb_put_number(out, is_episode ? row->titles->count - row->title / 30 : 0, ',');
    imdb_put_number(out, is_numbered ? draw(row, SEASONS) : 0, ',');
    imdb_put_number(out, is_numbered ? draw(row, EPISODE_NUMBERS) : 0, ',');
    if (title->kind == KIND_SERIES && title->year)
        bytes_format(out, "%u-%u", title->year, title->year + sound % 7);
    bytes_format(out, ",%016llx%016llx\n", (unsigned long long)hash_mix(row->random.state),
                 (unsigned long long)row->random.state);
}

static void write_cast(Bytes *out, ImdbRow *row)
{
    uint32_t role = draw_coupled(row, ROLES);
    bool acts = role <= 2;
    imdb_put_number(out, 1 + random_below(&row->random, row->row_count / 9 + 1), ',');
    imdb_put_number(out, row->title + 1, ',');
    imdb_put_number(out, acts ? 1 + random_below(&row->random, row->row_count / 12 + 1) : 0, ',');
    put_note(out, row, ",");
    imdb_put_number(out, acts && happens(row, 0.535) ? draw(row, BILLING) : 0, ',');
    imdb_put_number(out, role, '\n');
}

static void write_company(Bytes *out, ImdbRow *row)
{
    imdb_put_number(out, row->title + 1, ',');
    imdb_put_number(out, draw_with_known(row, COMPANIES, KNOWN_COMPANIES), ',');
    imdb_put_number(out, draw_coupled(row, COMPANY_TYPES), ',');
    put_note(out, row, "\n");
}

static void write_info(Bytes *out, ImdbRow *row)
{
    imdb_put_number(out, row->title + 1, ',');
    imdb_put_number(out, draw_coupled(row, INFO_TYPES), ',');
    imdb_put_number(out, 1 + random_below(&row->random, 1000), ',');
    put_note(out, row, "\n");
}

/* A rated title has its distribution of votes (99), votes (100) and rating (101); see has_rankings for the rest. */
static void write_rating(Bytes *out, ImdbRow *row)
{
    imdb_put_number(out, row->title + 1, ',');
    imdb_put_number(out, row->repeat < RATING_ROWS ? 99 + row->repeat : 112 + row->repeat - RATING_ROWS, ',');
    imdb_put_number(out, 1 + random_below(&row->random, 1000), ',');
    bytes_append_text(out, "\n");
}

static void write_keyword(Bytes *out, ImdbRow *row)
{
    imdb_put_number(out, row->title + 1, ',');
    imdb_put_number(out, draw_with_known(row, KEYWORDS, KNOWN_KEYWORDS), '\n');
}

#define MOVIE_ID "movie_id integer REFERENCES title"

/* The fan-outs are fitted to the published sizes of the tables' pairwise joins (docs/experiments.md). */
const ImdbTable IMDB_TABLES[IMDB_TABLE_COUNT] = {
    {"title",
     "title text, imdb_index text, kind_id integer, production_year integer, imdb_id integer, phonetic_code text, "
     "episode_of_id integer, season_nr integer, episode_nr integer, series_years text, md5sum text",
     .write = write_title},
    {"cast_info",
     "person_id integer, " MOVIE_ID ", person_role_id integer, note text, nr_order integer, role_id integer",
     {36244344, 2331601, 0.7, 0.0, 0.3, 0.9},
     .is_shuffled = true,
     .write = write_cast},
    {"movie_companies",
     MOVIE_ID ", company_id integer, company_type_id integer, note text",
     {2609129, 1087236, 0.5, 1.0, -0.3, 1.35},
     .write = write_company},
    {"movie_info",
     MOVIE_ID ", info_type_id integer, info text, note text",
     {14835720, 2468825, 0.35, 1.2, -0.3, 1.3},
     .write = write_info},
    {"movie_info_idx",
     MOVIE_ID ", info_type_id integer, info text, note text",
     {RATING_ROWS * 459925, 459925, 0.6, 0.8, 0, 0},
     .has_rankings = true,
     .write = write_rating},
    {"movie_keyword", MOVIE_ID ", keyword_id integer", {4523930, 476794, 0.4, 1.4, -0.2, 1.35}, .write = write_keyword},
};
