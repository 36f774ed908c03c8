#include "generate/imdb.h"

#include "base/output.h"
#include "base/parallel.h"
#include "generate/imdb_rows.h"

enum { ROWS_PER_BLOCK = 1 << 15, BLOCKS_PER_BATCH = 32 };

typedef struct {
    Arena arena;
    const Titles *titles;
    const ImdbTable *table;
    uint64_t stream;
    uint32_t row_count;
    /* Per row, in order of title; and which of these rows each line of the file has, unless that is the same order. */
    uint32_t *title_of_row, *row_of_line;
    uint8_t *repeats;
    uint32_t first_line; /* of the batch */
    Bytes blocks[BLOCKS_PER_BATCH];
} Writing;

static void add_rows(Writing *writing, uint32_t title, uint32_t first_repeat, uint32_t count)
{
    for (uint32_t repeat = first_repeat; repeat < first_repeat + count; repeat++) {
        writing->title_of_row[writing->row_count] = title;
        writing->repeats[writing->row_count++] = (uint8_t)MIN(repeat, UINT8_MAX);
    }
}

/* Both lists go to well-known movies, and keep their length at any scale that has enough of those. */
static bool add_rankings(Writing *writing, const uint32_t *degrees)
{
    const uint32_t *order = titles_rank(&writing->arena, writing->titles, &writing->table->fan_out, writing->stream);
    for (uint32_t i = 0, ranked = 0; order && i < writing->titles->count && ranked < TOP_TITLES + BOTTOM_TITLES; i++)
        if (degrees[order[i]] && writing->titles->items[order[i]].kind == KIND_MOVIE)
            add_rows(writing, order[i], RATING_ROWS + (++ranked % (1 + TOP_TITLES / BOTTOM_TITLES) == 0), 1);
    return order;
}

static bool shuffle(Writing *writing)
{
    Random random = random_stream(writing->titles->seed, writing->stream);
    uint32_t *rows = writing->row_of_line = NEW(&writing->arena, uint32_t, writing->row_count);
    for (uint32_t line = 0; rows && line < writing->row_count; line++) {
        uint32_t other = random_below(&random, line + 1);
        rows[line] = rows[other];
        rows[other] = line;
    }
    return rows;
}

static bool plan_rows(Writing *writing)
{
    const Titles *titles = writing->titles;
    const FanOut *fan_out = &writing->table->fan_out;
    const uint32_t *degrees = fan_out->rows ? titles_degrees(&writing->arena, titles, fan_out, writing->stream) : NULL;
    size_t most = TOP_TITLES + BOTTOM_TITLES;
    for (uint32_t title = 0; title < titles->count; title++)
        most += degrees ? degrees[title] : 1;
    writing->title_of_row = RESERVE(&writing->arena, uint32_t, most);
    writing->repeats = RESERVE(&writing->arena, uint8_t, most);
    if ((fan_out->rows && !degrees) || !writing->title_of_row || !writing->repeats)
        return false;
    for (uint32_t title = 0; title < titles->count; title++)
        add_rows(writing, title, 0, degrees ? degrees[title] : 1);
    return (!writing->table->has_rankings || !degrees || add_rankings(writing, degrees)) &&
           (!writing->table->is_shuffled || shuffle(writing));
}

static bool format_block(void *context, size_t block, Error *error)
{
    Writing *writing = context;
    Bytes out = writing->blocks[block]; /* a copy, since neighbours share a cache line */
    uint32_t first = writing->first_line + (uint32_t)block * ROWS_PER_BLOCK;
    out.size = 0;
    for (uint32_t line = first; line < MIN(first + ROWS_PER_BLOCK, writing->row_count); line++) {
        uint32_t number = writing->row_of_line ? writing->row_of_line[line] : line;
        ImdbRow row = {
            writing->titles,          number,
            writing->row_count,       writing->title_of_row[number],
            writing->repeats[number], random_stream(hash_combine(writing->titles->seed, ~writing->stream), number)};
        imdb_put_number(&out, line + 1, ',');
        writing->table->write(&out, &row);
    }
    writing->blocks[block] = out;
    return !out.failed || error_memory(error);
}

static bool write_table(Writing *writing, const char *directory, Progress *progress, Error *error)
{
    const char *path = arena_format(&writing->arena, "%s/%s.csv", directory, writing->table->name);
    Output output = {0};
    bool ok = ((path && plan_rows(writing)) || error_memory(error)) && output_open(&output, path, error);
    for (; ok && writing->first_line < writing->row_count; writing->first_line += BLOCKS_PER_BATCH * ROWS_PER_BLOCK) {
        progress_advance(progress, writing->table->name, writing->first_line, writing->row_count);
        ok = parallel_for(BLOCKS_PER_BATCH, format_block, writing, error);
        for (const Bytes *block = writing->blocks; ok && block < writing->blocks + BLOCKS_PER_BATCH; block++)
            ok = output_write(&output, block->data, block->size, error);
    }
    ok = ok && output_sync(&output, error) && output_publish(&output, error);
    output_close(&output);
    for (size_t block = 0; block < BLOCKS_PER_BATCH; block++)
        bytes_free(&writing->blocks[block]);
    arena_free(&writing->arena);
    return ok;
}

bool imdb_generate(const char *directory, double scale, uint64_t seed, Progress *progress, Error *error)
{
    Arena arena = {0};
    Titles titles;
    Bytes schema = {0};
    const char *schema_path = arena_format(&arena, "%s/schema.sql", directory);
    bool ok = ((schema_path && titles_generate(&arena, scale, seed, &titles)) || error_memory(error)) &&
              output_make_directory(directory, error);
    bytes_format(&schema, "-- A synthetic stand-in for IMDb: scale %g, seed %llu.\n", scale, (unsigned long long)seed);
    for (size_t i = 0; ok && i < IMDB_TABLE_COUNT; i++) {
        bytes_format(&schema, "CREATE TABLE %s (id integer PRIMARY KEY, %s);\n", IMDB_TABLES[i].name,
                     IMDB_TABLES[i].columns);
        ok = write_table(&(Writing){.titles = &titles, .table = &IMDB_TABLES[i], .stream = i + 1}, directory, progress,
                         error);
    }
    ok = ok && output_save(schema_path, &schema, error);
    bytes_free(&schema);
    arena_free(&arena);
    return ok;
}
