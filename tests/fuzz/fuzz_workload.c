#include "fuzz.h"

#include "estimate/estimator.h"
#include "sql/print.h"
#include "sql/workload.h"

static void use(const Model *model, const Query *query)
{
    Bytes text = {0};
    print_query(&text, query);
    bytes_free(&text);
    for (Method method = METHOD_BINNED; method <= METHOD_UPPER_BOUND; method++) {
        Estimator estimator = estimator_make(method, model, NULL);
        Estimate estimate;
        Error error;
        if (estimator_prepare(&estimator, query, &error))
            estimator_estimate(&estimator, bits_below(query->relation_count), &estimate, &error);
        estimator_free(&estimator);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static Model model;
    Error error;
    if (!model.tables && !model_load(&model, "tests/fixtures/v1/join-aware.model", &error))
        __builtin_trap();
    Workload workload;
    if (workload_read_file(&workload, fuzz_file(data, size), &error) &&
        workload_parse(&workload, &model.catalog, &error))
        for (size_t i = 0; i < workload.count; i++)
            if (!workload.entries[i].refusal)
                use(&model, &workload.entries[i].query);
    workload_free(&workload);
    return 0;
}
