/* LIKE patterns: % is any text, _ is one character, and a backslash makes the next character literal. */
#ifndef SSPN_QUERY_PATTERN_H
#define SSPN_QUERY_PATTERN_H

#include <locale.h>

#include "base/arena.h"

typedef struct {
    const char *text;
    bool ignores_case;
    locale_t locale; /* only to fold letters beyond ASCII */
    char *prefix;    /* what every match starts with; it has room for one more byte */
    bool is_exact;   /* the prefix is the only match */
    bool is_prefix;  /* everything that starts with the prefix matches */
} Pattern;

/* On success, pattern_free must follow. */
bool pattern_compile(Arena *arena, const char *text, bool ignores_case, Pattern *pattern);
bool pattern_matches(const Pattern *pattern, const char *text);
void pattern_free(Pattern *pattern);

#endif
