#include "estimate/estimator.h"

#include <stdlib.h>

#include "api/handles.h"
#include "estimate/model_source.h"

struct SspnEstimator {
    const SspnModel *model;
    ModelSource source; /* these two serve hashed sketches */
    Contractor contractor;
    Estimator estimator;
    uint64_t prepared; /* the query's revision, or 0 */
};

const char *sspn_assumption_text(unsigned flag)
{
    return assumption_describe(flag);
}

static bool find_method(const SspnModel *model, const char *name, Method *method, Error *error)
{
    int asked = NONE;
    for (int i = 0; name && METHOD_NAMES[i]; i++)
        asked = strcmp(METHOD_NAMES[i], name) == 0 ? i : asked;
    return (!name || asked != NONE || error_set(error, "unknown method \"%s\"", name)) &&
           method_for_model(&model->model, asked, method, error);
}

SspnEstimator *sspn_estimator_create(const SspnModel *model, const char *method, SspnError *error)
{
    Method chosen;
    if (!find_method(model, method, &chosen, error))
        return NULL;
    SspnEstimator *estimator = calloc(1, sizeof *estimator);
    if (!estimator && !error_memory(error))
        return NULL;
    estimator->model = model;
    model_source_initialise(&estimator->source, &model->model, model->model.shape, PRODUCT_MULTIPLIES);
    contractor_initialise(&estimator->contractor, &estimator->source.source, 1, 1);
    estimator->estimator = estimator_make(chosen, &model->model, &estimator->contractor);
    return estimator;
}

void sspn_estimator_free(SspnEstimator *estimator)
{
    if (!estimator)
        return;
    estimator_free(&estimator->estimator);
    contractor_free(&estimator->contractor);
    model_source_free(&estimator->source);
    free(estimator);
}

static bool prepare(SspnEstimator *estimator, const SspnQuery *query, Error *error)
{
    if (query->model != estimator->model)
        return error_set(error, "the query and the estimator belong to different models");
    bool ok = estimator_prepare(&estimator->estimator, &query->query, error);
    estimator->prepared = ok ? query->revision : 0;
    return ok;
}

bool sspn_estimate_subquery(SspnEstimator *estimator, const SspnQuery *query, uint64_t relations,
                            SspnEstimate *estimate, SspnError *error)
{
    bool is_prepared = query->model == estimator->model && query->revision == estimator->prepared;
    if (!is_prepared && !prepare(estimator, query, error))
        return false;
    if (!relations || (relations & ~bits_below(query->query.relation_count)))
        return error_set(error, "0x%llx is not a set of some of the query's %d relations",
                         (unsigned long long)relations, query->query.relation_count);
    return estimator_estimate(&estimator->estimator, relations, estimate, error);
}

bool sspn_estimate(SspnEstimator *estimator, const SspnQuery *query, SspnEstimate *estimate, SspnError *error)
{
    return sspn_estimate_subquery(estimator, query, bits_below(query->query.relation_count), estimate, error);
}

const SspnEstimate *sspn_estimate_all(SspnEstimator *estimator, const SspnQuery *query, size_t *count, SspnError *error)
{
    Subqueries all;
    if (!prepare(estimator, query, error) || !estimator_estimate_all(&estimator->estimator, &all, error))
        return NULL;
    *count = all.count;
    return all.estimates;
}
