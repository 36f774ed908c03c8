#include "support.h"

#include "estimate/count.h"

static void counts_equal_nested_loops(void **state)
{
    (void)state;
    Random random = {3};
    for (int round = 0; round < 40; round++) {
        Database *database = database_create(&random, 24, 5);
        Counter counter;
        assert_succeeds(counter_initialise(&counter, &database->store, &error));
        for (int i = 0; i < 50; i++) {
            Arena arena = {0};
            Sample sample = sample_draw(&random, database, i % 2 ? SHAPE_ANY : SHAPE_TREE);
            Query query = sample_query(&arena, &sample, &database->store.catalog);
            uint64_t rows;
            assert_succeeds(counter_count(&counter, &query, &rows, &error));
            assert_int_equal(rows, sample_count(&sample, database));
            arena_free(&arena);
        }
        counter_free(&counter);
        database_free(database);
    }
}

static size_t count_subqueries(const char *where)
{
    Random random = {4};
    Database *database = database_create(&random, 4, 4);
    Arena arena = {0};
    Query query = parse_query(&arena, arena_format(&arena, "SELECT * FROM t0 p, t0 q, t1 r, t2 s WHERE %s", where),
                              &database->store.catalog);
    JoinGraph graph;
    uint64_t *sets;
    size_t count;
    assert_succeeds(join_graph_build(&arena, &query, &graph, &error) &&
                    join_graph_subqueries(&arena, &graph, &sets, &count, &error));
    arena_free(&arena);
    database_free(database);
    return count;
}

static void subqueries_follow_implied_equalities(void **state)
{
    (void)state;
    assert_int_equal(count_subqueries("p.a = q.a AND q.a = r.a AND r.a = s.a"), 15);
    assert_int_equal(count_subqueries("p.a = q.a AND q.b = r.a AND r.b = s.a"), 10);
    assert_int_equal(count_subqueries("p.a = q.a"), 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_equal_nested_loops),
        cmocka_unit_test(subqueries_follow_implied_equalities),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
