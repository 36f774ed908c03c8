#include "stages/answers.h"

static void put_assumptions(json_t **object, unsigned flags)
{
    if (!flags)
        return;
    json_t *assumptions = json_array();
    FOR_EACH_BIT (flag, flags)
        json_push(&assumptions, json_string(assumption_describe(1U << flag)));
    json_put(object, "assumptions", assumptions);
}

static json_t *describe_subqueries(const Query *query, Subqueries all)
{
    json_t *list = json_array();
    for (size_t i = 0; i < all.count; i++) {
        json_t *aliases = json_array();
        FOR_EACH_BIT (relation, all.estimates[i].relations)
            json_push(&aliases, json_text(query->relations[relation].alias));
        json_t *object = json_pack("{s:o, s:f}", "aliases", aliases, "estimate", all.estimates[i].rows);
        put_assumptions(&object, all.estimates[i].assumptions);
        json_push(&list, object);
    }
    return list;
}

static json_t *describe_answer(const WorkloadEntry *entry, const Answer *answer)
{
    if (entry->refusal)
        return json_pack("{s:n, s:n, s:o}", "estimate", "microseconds", "error", json_text(entry->refusal));
    json_t *object = json_pack("{s:f, s:f, s:i}", "estimate", answer->estimate.rows, "microseconds",
                               answer->microseconds, "tables", entry->query.relation_count);
    if (entry->has_label)
        json_put(&object, "true_count", json_real(entry->true_count));
    if (entry->parent != NONE)
        json_put(&object, "parent", json_integer(entry->parent));
    put_assumptions(&object, answer->estimate.assumptions);
    if (answer->subqueries.count)
        json_put(&object, "subqueries", describe_subqueries(&entry->query, answer->subqueries));
    if (answer->explanation)
        json_put(&object, "explanation", json_text(answer->explanation));
    return object;
}

void answers_write_json(Bytes *out, const Stage *stage, const Workload *workload, const Answer *answers)
{
    json_t *estimates = json_array();
    for (size_t index = 0; index < workload->count; index++)
        json_push(&estimates, describe_answer(&workload->entries[index], &answers[index]));
    json_t *document = stage_manifest(stage);
    json_put(&document, "mean_parse_microseconds", json_real(1e6 * workload->parse_seconds / (double)workload->count));
    json_put(&document, "estimates", estimates);
    json_write(out, document);
    json_decref(document);
}

static void write_number(Bytes *out, Estimate estimate)
{
    value_write_literal(out, VALUE_REAL, (Value){value_from_real(estimate.rows), NULL});
    bytes_append_text(out, "\n");
}

void answers_write_lines(Bytes *out, const Workload *workload, const Answer *answers)
{
    for (size_t index = 0; index < workload->count; index++) {
        const Answer *answer = &answers[index];
        if (workload->entries[index].refusal)
            bytes_append_text(out, "nan\n");
        else if (answer->explanation)
            bytes_format(out, "%s%s\n\n%s", index ? "\n" : "", workload->entries[index].statement.text,
                         answer->explanation);
        else if (!answer->subqueries.count)
            write_number(out, answer->estimate);
        else
            for (size_t i = 0; i < answer->subqueries.count; i++)
                write_number(out, answer->subqueries.estimates[i]);
    }
}
