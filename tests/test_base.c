#include "support.h"

#include "base/cache.h"
#include "base/group.h"
#include "base/parallel.h"

static void arrays_survive_packing_at_every_width(void **state)
{
    (void)state;
    Random random = {1};
    for (int round = 0; round < 650; round++) {
        uint64_t values[200];
        size_t count = random_below(&random, LENGTH(values));
        for (size_t i = 0; i < count; i++)
            values[i] = random_next(&random) & bits_below(round % 65);
        Bytes bytes = {0};
        Arena arena = {0};
        ArrayOrder order = round % 2 ? ARRAY_RISING : ARRAY_PLAIN;
        encode_number(&bytes, count);
        ENCODE_ARRAY(&bytes, values, count, order);
        Decoder in = {(uint8_t *)bytes.data, (uint8_t *)bytes.data + bytes.size, .arena = &arena};
        Decoder cut = in;
        cut.end--;
        assert_int_equal(decode_number(&in, 200), count);
        assert_memory_equal(DECODE_ARRAY(&in, uint64_t, count, order), values, count * sizeof *values);
        assert_ptr_equal(in.at, in.end);
        assert_null(DECODE_ARRAY(&cut, uint64_t, decode_number(&cut, 200), order));
        bytes_free(&bytes);
        arena_free(&arena);
    }
}

static int compare_tuples(uint32_t (*values)[150], int width, uint32_t a, uint32_t b)
{
    for (int column = 0; column < width; column++)
        if (values[column][a] != values[column][b])
            return values[column][a] < values[column][b] ? -1 : 1;
    return 0;
}

static void groups_follow_the_order_of_their_tuples(void **state)
{
    (void)state;
    Random random = {2};
    for (int round = 0; round < 60; round++) {
        uint32_t values[4][150];
        const uint32_t *columns[] = {values[0], values[1], values[2], values[3]};
        int width = round % 5;
        for (int column = 0; column < width; column++)
            for (int i = 0; i < 150; i++)
                values[column][i] = random_below(&random, 4) * (round % 2 ? 1 : 0x3fffffffU);
        Arena arena = {0};
        Groups groups;
        assert_succeeds(group_tuples(&arena, columns, width, 150, &groups));
        for (uint32_t a = 0; a < 150; a++)
            for (uint32_t b = 0; b < 150; b++)
                assert_int_equal(compare_tuples(values, width, a, b),
                                 (groups.group_of[a] > groups.group_of[b]) - (groups.group_of[a] < groups.group_of[b]));
        arena_free(&arena);
    }
}

static bool fail_from_ten(void *context, size_t index, Error *error)
{
    (void)context;
    return index < 10 || error_set(error, "%zu", index);
}

static void a_parallel_loop_reports_its_first_failure(void **state)
{
    (void)state;
    for (int round = 0; round < 50; round++) {
        Error error;
        assert_false(parallel_for(1000, fail_from_ten, NULL, &error));
        assert_string_equal(error.message, "10");
    }
}

static void *build_block(Arena *arena, const void *recipe, Error *error)
{
    (void)error;
    ++**(int *const *)recipe;
    return arena_allocate(arena, 100000, 1);
}

static void a_cache_evicts_only_what_is_not_in_use(void **state)
{
    (void)state;
    Cache cache;
    int builds = 0;
    int *counter = &builds;
    cache_initialise(&cache, 250000);
    const void *pinned = cache_acquire(&cache, 1, build_block, &counter, NULL);
    for (uint64_t signature = 2; signature <= 4; signature++)
        cache_release(&cache, cache_acquire(&cache, signature, build_block, &counter, NULL));
    assert_ptr_equal(cache_acquire(&cache, 1, build_block, &counter, NULL), pinned);
    cache_acquire(&cache, 4, build_block, &counter, NULL);
    assert_int_equal(builds, 4);
    cache_acquire(&cache, 2, build_block, &counter, NULL);
    assert_int_equal(builds, 5);
    cache_free(&cache);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrays_survive_packing_at_every_width),
        cmocka_unit_test(groups_follow_the_order_of_their_tuples),
        cmocka_unit_test(a_parallel_loop_reports_its_first_failure),
        cmocka_unit_test(a_cache_evicts_only_what_is_not_in_use),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
