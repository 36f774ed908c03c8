#include "stages/accuracy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "query/query.h"

typedef struct {
    double estimate, truth; /* both at least 1, as q-error requires */
    double microseconds;    /* NaN if unknown */
    int tables;
    bool is_negative;
} Observation;

typedef struct {
    size_t count;
    Observation *items;
    double *values; /* room for one number per observation */
} Observations;

static double q_error(const Observation *observation)
{
    return fmax(observation->estimate / observation->truth, observation->truth / observation->estimate);
}

static double ratio(const Observation *observation)
{
    return observation->estimate / observation->truth;
}

static double microseconds(const Observation *observation)
{
    return observation->microseconds;
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Interpolates linearly between the two nearest values. */
static double percentile(const double *sorted, size_t count, int percent)
{
    double position = percent / 100.0 * (double)(count - 1);
    size_t low = (size_t)position;
    return sorted[low] + (sorted[MIN(low + 1, count - 1)] - sorted[low]) * (position - (double)low);
}

/* Of the observations with so many tables, or all if `tables` is NONE. JSON null if there are none. */
static json_t *distribution(const Observations *all, int tables, double (*measure)(const Observation *))
{
    static const struct {
        const char *name;
        int percent;
    } POINTS[] = {{"min", 0},  {"p1", 1},   {"p5", 5},   {"p25", 25}, {"p50", 50},
                  {"p75", 75}, {"p90", 90}, {"p95", 95}, {"p99", 99}, {"max", 100}};
    size_t count = 0;
    for (const Observation *item = all->items; item < all->items + all->count; item++)
        if ((tables == NONE || item->tables == tables) && !isnan(measure(item)))
            all->values[count++] = measure(item);
    if (!count)
        return json_null();
    qsort(all->values, count, sizeof(double), compare_numbers);
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += all->values[i] / (double)count;
    json_t *result = json_pack("{s:I, s:f}", "count", (json_int_t)count, "mean", fmin(mean, all->values[count - 1]));
    for (size_t i = 0; i < LENGTH(POINTS); i++)
        json_put(&result, POINTS[i].name, json_real(percentile(all->values, count, POINTS[i].percent)));
    return result;
}

static json_t *by_join_size(const Observations *all)
{
    json_t *sizes = json_array();
    for (int tables = 1; tables <= MAX_RELATIONS; tables++) {
        json_t *errors = distribution(all, tables, q_error);
        if (!json_is_null(errors))
            json_push(&sizes, json_pack("{s:i, s:o}", "tables", tables, "q_error", errors));
    }
    return sizes;
}

static json_t *bias(const Observations *all)
{
    json_int_t below = 0;
    json_int_t above = 0;
    json_int_t negative = 0;
    double log_sum = 0;
    for (const Observation *item = all->items; item < all->items + all->count; item++) {
        below += item->estimate < item->truth;
        above += item->estimate > item->truth;
        negative += item->is_negative;
        log_sum += log(ratio(item));
    }
    return json_pack("{s:I, s:I, s:I, s:f}", "below", below, "above", above, "negative", negative,
                     "geometric_mean_ratio", exp(log_sum / (double)all->count));
}

static double number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool observe(const json_t *estimates, Observations *all, Error *error)
{
    size_t index;
    const json_t *entry;
    json_array_foreach (estimates, index, entry) {
        double estimate = number_at(entry, "estimate");
        double truth = number_at(entry, "true_count");
        if (json_object_get(entry, "error"))
            continue;
        if (isnan(estimate))
            return error_set(error, "query %zu has no \"estimate\"", index + 1);
        if (isnan(truth))
            return error_set(error, "query %zu has no true count; label the workload with sspn-count and estimate that",
                             index + 1);
        all->items[all->count++] =
            (Observation){fmax(estimate, 1), fmax(truth, 1), number_at(entry, "microseconds"),
                          (int)json_integer_value(json_object_get(entry, "tables")), estimate < 0};
    }
    return all->count || error_set(error, "no \"estimates\"; expected the JSON output of sspn-estimate");
}

json_t *accuracy_summarise(const json_t *estimates_file, Error *error)
{
    static const char *const COPIED[] = {"label",   "method",  "parameters",       "inputs",
                                         "seconds", "threads", "peak_memory_bytes"};
    const json_t *estimates = json_object_get(estimates_file, "estimates");
    size_t size = json_array_size(estimates);
    Arena scratch = {0};
    Observations all = {0, NEW(&scratch, Observation, size), NEW(&scratch, double, size)};
    json_t *summary = NULL;
    if (((all.items && all.values) || error_memory(error)) && observe(estimates, &all, error)) {
        summary = json_pack("{s:I, s:I, s:o, s:o, s:o, s:o, s:o}", "queries", (json_int_t)all.count, "refused",
                            (json_int_t)(size - all.count), "q_error", distribution(&all, NONE, q_error),
                            "by_join_size", by_join_size(&all), "ratio", distribution(&all, NONE, ratio), "bias",
                            bias(&all), "microseconds", distribution(&all, NONE, microseconds));
        for (size_t i = 0; i < LENGTH(COPIED); i++)
            if (json_object_get(estimates_file, COPIED[i]))
                json_put(&summary, COPIED[i], json_incref(json_object_get(estimates_file, COPIED[i])));
        if (!summary)
            error_memory(error);
    }
    arena_free(&scratch);
    return summary;
}

static void write_cell(Bytes *out, double value)
{
    if (isnan(value))
        bytes_format(out, " %9s |", "");
    else
        bytes_format(out,
                     value >= 1e7                            ? " %9.2e |"
                     : value >= 100 || value == floor(value) ? " %9.0f |"
                     : value >= 10                           ? " %9.1f |"
                                                             : " %9.2f |",
                     value);
}

static const char *label_of(const json_t *summary)
{
    const char *label = json_string_value(json_object_get(summary, "label"));
    return label ? label : "";
}

static const char *const HEADINGS[] = {"queries", "median", "p90", "p95", "p99", "max"};

static void write_header(Bytes *out, int label_width, const char *const *more, size_t more_count)
{
    bytes_format(out, "| %-*s |", label_width, "q-error");
    for (size_t i = 0; i < LENGTH(HEADINGS) + more_count; i++)
        bytes_format(out, " %9s |", i < LENGTH(HEADINGS) ? HEADINGS[i] : more[i - LENGTH(HEADINGS)]);
    bytes_append_text(out, "\n|");
    for (int i = 0; i < label_width + 2; i++)
        bytes_append_text(out, "-");
    for (size_t i = 0; i < LENGTH(HEADINGS) + more_count; i++)
        bytes_append_text(out, "|----------:");
    bytes_append_text(out, "|\n");
}

static void write_errors(Bytes *out, int label_width, const json_t *summary, const json_t *errors)
{
    static const char *const KEYS[] = {"count", "p50", "p90", "p95", "p99", "max"};
    bytes_format(out, "| %-*s |", label_width, label_of(summary));
    for (size_t i = 0; i < LENGTH(KEYS); i++)
        write_cell(out, number_at(errors, KEYS[i]));
}

void accuracy_write_tables(Bytes *out, const json_t *summaries)
{
    static const char *const OVERALL[] = {"below", "bias", "mean us", "input MB"};
    static const char *const BY_SIZE[] = {"tables"};
    size_t index;
    const json_t *summary;
    int width = (int)strlen("q-error");
    json_array_foreach (summaries, index, summary)
        width = MAX(width, (int)strlen(label_of(summary)));
    write_header(out, width, OVERALL, LENGTH(OVERALL));
    json_array_foreach (summaries, index, summary) {
        write_errors(out, width, summary, json_object_get(summary, "q_error"));
        write_cell(out, number_at(json_object_get(summary, "bias"), "below"));
        write_cell(out, number_at(json_object_get(summary, "bias"), "geometric_mean_ratio"));
        write_cell(out, number_at(json_object_get(summary, "microseconds"), "mean"));
        write_cell(out, number_at(json_array_get(json_object_get(summary, "inputs"), 0), "bytes") / 1e6);
        bytes_append_text(out, "\n");
    }
    bytes_append_text(out, "\nbelow: estimates under the true count; bias: geometric mean of estimate / truth.\n\n");
    write_header(out, width, BY_SIZE, LENGTH(BY_SIZE));
    json_array_foreach (summaries, index, summary) {
        size_t position;
        const json_t *size;
        json_array_foreach (json_object_get(summary, "by_join_size"), position, size) {
            write_errors(out, width, summary, json_object_get(size, "q_error"));
            write_cell(out, number_at(size, "tables"));
            bytes_append_text(out, "\n");
        }
    }
}
