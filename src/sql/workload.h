/* A file of queries: SQL with comments, or lines "SQL||parent||true count" or "true count||SQL". */
#ifndef SSPN_SQL_WORKLOAD_H
#define SSPN_SQL_WORKLOAD_H

#include "query/query.h"
#include "sql/statement.h"

typedef struct {
    Statement statement;
    bool has_label;
    double true_count;
    long long parent;    /* the number of the query that this one is part of, or NONE */
    Query query;         /* once parsed */
    const char *refusal; /* why this query cannot be answered; the others still are */
} WorkloadEntry;

typedef struct {
    Arena arena;
    const char *source;
    uint64_t size, checksum; /* of the text */
    size_t count;
    WorkloadEntry *entries;
    double parse_seconds; /* summed over threads */
} Workload;

/* Both split the text into statements. Whatever the result, workload_free must follow. */
bool workload_read_file(Workload *workload, const char *path, Error *error);
bool workload_read_text(Workload *workload, const char *text, const char *source, Error *error);
void workload_free(Workload *workload);

/* Parses all statements, in parallel. One that is not supported gets a refusal. */
bool workload_parse(Workload *workload, const Catalog *catalog, Error *error);
/* Records why an entry cannot be answered, with the statement's place in front. Thread-safe. */
void workload_refuse(Workload *workload, WorkloadEntry *entry, Error *cause);

#endif
