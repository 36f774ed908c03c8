/* A condition on the columns of one table: a tree of AND and OR over simple tests.
 * There is no NOT node. Negation swaps each node for its opposite, which keeps SQL's three-valued logic: a test and
 * its opposite both fail on NULL. */
#ifndef SSPN_QUERY_FILTER_H
#define SSPN_QUERY_FILTER_H

#include "table/catalog.h"

/* Opposites differ in the lowest bit. The numbers enter signatures, which are stored in files. */
typedef enum {
    FILTER_AND,     /* true when empty */
    FILTER_OR,      /* false when empty */
    FILTER_UNKNOWN, /* a comparison with NULL */
    FILTER_NOT_UNKNOWN,
    FILTER_EQUAL,
    FILTER_NOT_EQUAL,
    FILTER_LESS,
    FILTER_GREATER_EQUAL,
    FILTER_GREATER,
    FILTER_LESS_EQUAL,
    FILTER_LIKE,
    FILTER_NOT_LIKE,
    FILTER_ILIKE,
    FILTER_NOT_ILIKE,
    FILTER_IS_NULL,
    FILTER_IS_NOT_NULL
} FilterKind;

enum { SEVERAL = -2, MAX_FILTER_DEPTH = 1000 };

typedef struct {
    int relation, column;
} ColumnReference;

typedef struct Filter {
    FilterKind kind;
    ColumnReference subject; /* each part is NONE if nothing is tested, or SEVERAL */
    int depth;
    Value value;
    struct Filter *children, *last_child, *next;
} Filter;

/* A constant as written. An untyped one takes the column's type. */
typedef struct {
    const char *text; /* NULL for SQL's NULL */
    bool is_typed;
    ValueType type;
} Literal;

static inline bool filter_is_junction(const Filter *filter)
{
    return filter->kind == FILTER_AND || filter->kind == FILTER_OR;
}

/* An empty AND or OR, or NULL when out of memory. */
Filter *filter_junction(Arena *arena, FilterKind kind);
/* Makes `child` part of `junction`; it must not be used again. */
void filter_append(Filter *junction, Filter *child);
/* The same for a part of another filter, which stays as it is. */
bool filter_append_copy(Arena *arena, Filter *junction, const Filter *part);
/* "column KIND literal", or NULL on failure. The NULL tests ignore the literal. */
Filter *filter_test(Arena *arena, ColumnReference subject, const Column *column, FilterKind kind, Literal literal,
                    Error *error);
void filter_negate(Filter *filter);
/* The comparison that holds with its sides swapped. */
FilterKind filter_mirror(FilterKind kind);

/* The same for filters that differ only in the order of their parts. A NULL filter passes every row. */
uint64_t filter_signature(const Filter *filter);

#endif
