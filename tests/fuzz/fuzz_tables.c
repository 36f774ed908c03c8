#include "fuzz.h"

#include "estimate/count.h"

static void count(const Query *query, void *counter)
{
    uint64_t rows;
    Error error;
    counter_count(counter, query, &rows, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Store store;
    Counter counter = {0};
    Error error;
    if (store_load(&store, fuzz_file(data, size), &error) && counter_initialise(&counter, &store, &error))
        fuzz_queries(&store.catalog, count, &counter);
    counter_free(&counter);
    store_free(&store);
    return 0;
}
