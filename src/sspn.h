/* sspn estimates how many rows a filtered SQL join returns, from a small model and without touching the data.
 *
 * Failure. A function that can fail takes an SspnError, which must not be NULL, fills it only on failure, and returns
 * false, NULL or -1. The library never exits, prints or starts threads.
 *
 * Ownership. What *_load, *_create and *_parse return is the caller's, to be given to the matching *_free, which
 * accepts NULL. A model must outlive its queries and estimators. Texts that you pass in are copied.
 *
 * Threads. A model is read-only, and so is a query once it is built: any number of threads may share them.
 * An estimator is scratch space, for one thread at a time. */
#ifndef SSPN_H
#define SSPN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SSPN_VERSION "1.0.0"
#define SSPN_API __attribute__((visibility("default")))

/* One line that names the place, the cause and, where there is one, the way out. */
typedef struct {
    char message[1024];
} SspnError;

/* The version of the library that is running. */
SSPN_API const char *sspn_version(void);

/* Models */

typedef struct SspnModel SspnModel;

typedef enum { SSPN_INTEGER, SSPN_REAL, SSPN_BOOLEAN, SSPN_TEXT, SSPN_DATE, SSPN_TIME, SSPN_TIMESTAMP } SspnType;

/* Their names belong to the model. */
typedef struct {
    const char *name;
    uint64_t rows; /* when it was trained */
    int column_count;
} SspnTable;

typedef struct {
    const char *name;
    SspnType type;
    bool is_unique;
} SspnColumn;

/* Reads a file written by sspn-train, and checks all of it. The file is not used afterwards. */
SSPN_API SspnModel *sspn_model_load(const char *path, SspnError *error);
SSPN_API void sspn_model_free(SspnModel *model);

/* Tables and columns are numbered from 0; these are false for a number that is out of range. */
SSPN_API bool sspn_model_table(const SspnModel *model, int table, SspnTable *description);
SSPN_API bool sspn_model_column(const SspnModel *model, int table, int column, SspnColumn *description);
/* A table's number, or -1. Here and below, an exact name wins over one that differs in case. */
SSPN_API int sspn_model_find_table(const SspnModel *model, const char *name);

/* Queries */

typedef struct SspnQuery SspnQuery;
/* A condition on the columns of one relation. It belongs to its query, and may be used any number of times. */
typedef struct SspnFilter SspnFilter;

enum { SSPN_MAX_RELATIONS = 64 };

typedef enum {
    SSPN_EQUAL,
    SSPN_NOT_EQUAL,
    SSPN_LESS,
    SSPN_GREATER_EQUAL,
    SSPN_GREATER,
    SSPN_LESS_EQUAL,
    SSPN_LIKE,
    SSPN_NOT_LIKE,
    SSPN_ILIKE,
    SSPN_NOT_ILIKE,
    SSPN_IS_NULL,
    SSPN_IS_NOT_NULL
} SspnTest;

/* From one SELECT statement. Its relations are numbered in the order of FROM. */
SSPN_API SspnQuery *sspn_query_parse(const SspnModel *model, const char *sql, SspnError *error);
/* An empty query, to be built by the calls below. After one of them fails, the query is as it was before. */
SSPN_API SspnQuery *sspn_query_create(const SspnModel *model, SspnError *error);
SSPN_API void sspn_query_free(SspnQuery *query);

/* Adds a use of a table and returns its number as a relation, counting from 0. `alias` may be NULL. */
SSPN_API int sspn_query_add_table(SspnQuery *query, const char *table, const char *alias, SspnError *error);
SSPN_API bool sspn_query_add_join(SspnQuery *query, int left, const char *left_column, int right,
                                  const char *right_column, SspnError *error);
/* Here and in the functions that combine filters, a NULL filter fails the call and leaves `error` as it is. So calls
 * can be nested, and checked once. */
SSPN_API bool sspn_query_add_filter(SspnQuery *query, const SspnFilter *filter, SspnError *error);
/* A relation's alias, which belongs to the query; NULL past the last relation. */
SSPN_API const char *sspn_query_alias(const SspnQuery *query, int relation);

/* "column TEST value". The value is spelled as in SQL but without quotes: 42, -0.5, true, 2020-01-31 12:00, O'Hara.
 * NULL is SQL's NULL. The logic is SQL's too: a comparison with NULL fails, and so does its negation. */
SSPN_API const SspnFilter *sspn_filter_test(SspnQuery *query, int relation, const char *column, SspnTest test,
                                            const char *value, SspnError *error);
/* With no parts, AND is true and OR is false; alone, such a filter applies to relation 0. */
SSPN_API const SspnFilter *sspn_filter_and(SspnQuery *query, const SspnFilter *const *parts, size_t count,
                                           SspnError *error);
SSPN_API const SspnFilter *sspn_filter_or(SspnQuery *query, const SspnFilter *const *parts, size_t count,
                                          SspnError *error);
SSPN_API const SspnFilter *sspn_filter_not(SspnQuery *query, const SspnFilter *filter, SspnError *error);

/* Estimates */

typedef struct SspnEstimator SspnEstimator;

/* What an estimate had to assume because the model does not hold the answer. */
typedef enum {
    SSPN_ASSUMED_UNDECLARED_JOIN = 1 << 0,
    SSPN_ASSUMED_CYCLE = 1 << 1,
    SSPN_ASSUMED_SAME_ROW = 1 << 2,
    SSPN_ASSUMED_PATTERN = 1 << 3
} SspnAssumption;

typedef struct {
    uint64_t relations;   /* bit i is set for relation i */
    double rows;          /* finite; only Fast-AGMS can give a negative number */
    unsigned assumptions; /* SspnAssumption flags */
} SspnEstimate;

/* What one flag stands for, in a few words; NULL for anything else. */
SSPN_API const char *sspn_assumption_text(unsigned flag);

/* `method` is "binned" or "upper-bound" for a join-aware model; "fagms-median", "fagms-max" or "bound-sketch" for a
 * paper model; or NULL for the first of these. The last three may use FFTW's planner, which is not thread-safe: sspn
 * serialises its own calls, but a program that also plans with FFTW must not do so meanwhile. */
SSPN_API SspnEstimator *sspn_estimator_create(const SspnModel *model, const char *method, SspnError *error);
SSPN_API void sspn_estimator_free(SspnEstimator *estimator);

/* Estimates the whole query. */
SSPN_API bool sspn_estimate(SspnEstimator *estimator, const SspnQuery *query, SspnEstimate *estimate, SspnError *error);
/* Estimates the query on a set of its relations, with their filters and all joins implied among them. Calls for one
 * query share their work until the estimator is given another query, so this suits a planner. */
SSPN_API bool sspn_estimate_subquery(SspnEstimator *estimator, const SspnQuery *query, uint64_t relations,
                                     SspnEstimate *estimate, SspnError *error);
/* Estimates every connected subquery, smaller ones first. The list is the estimator's, until its next call. */
SSPN_API const SspnEstimate *sspn_estimate_all(SspnEstimator *estimator, const SspnQuery *query, size_t *count,
                                               SspnError *error);

#ifdef __cplusplus
}
#endif

#endif
