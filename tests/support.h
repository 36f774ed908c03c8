/* Small random databases and queries, and a trivially right way to count them. */
#ifndef SSPN_TESTS_SUPPORT_H
#define SSPN_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/hash.h"
#include "learn/settings.h"
#include "query/query.h"
#include "table/store.h"

/* Fails the test with the error's message unless `call`, which uses `error`, succeeds. */
#define assert_succeeds(call)                                                                                          \
    do {                                                                                                               \
        Error error = {"out of memory"};                                                                               \
        if (!(call))                                                                                                   \
            support_fail(error.message);                                                                               \
    } while (0)

_Noreturn void support_fail(const char *message);

/* Tables t0 to t2 have keys a and b, all of one domain, and other columns x and y. */
enum { TABLES = 3, COLUMNS = 4, KEY_COLUMNS = 2, MOST_ROWS = 400, MOST_RELATIONS = 4, ABSENT = -1000 };

typedef struct {
    Store store;
    int values[TABLES][COLUMNS][MOST_ROWS]; /* ABSENT is NULL */
    int range;                              /* values lie from -2 up to this */
} Database;

/* Skewed, correlated, and with NULLs. The caller frees it with database_free. */
Database *database_create(Random *random, uint32_t most_rows, int range);
void database_free(Database *database);
/* Trains a model, writes it and loads it again. */
void database_train(const Database *database, const TrainSettings *settings, Model *model);

typedef struct {
    int column, comparison, constant;
} Test;

/* Each relation has "NOT? (test OR test) AND test", of which `test_count` tests are used. */
typedef struct {
    int relation_count, equality_count;
    int tables[MOST_RELATIONS], test_counts[MOST_RELATIONS];
    bool negated[MOST_RELATIONS];
    Test tests[MOST_RELATIONS][3];
    Equality equalities[2 * MOST_RELATIONS];
} Sample;

typedef enum {
    SHAPE_TREE, /* a tree of key joins */
    SHAPE_ANY   /* also cycles, cross products, and joins on other columns */
} SampleShape;

Sample sample_draw(Random *random, const Database *database, SampleShape shape);
/* By nested loops. */
uint64_t sample_count(const Sample *sample, const Database *database);
/* Through SQL. */
Query sample_query(Arena *arena, const Sample *sample, const Catalog *catalog);
Query parse_query(Arena *arena, const char *sql, const Catalog *catalog);

#endif
