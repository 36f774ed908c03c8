/* Just enough of SQL's lexical rules to find where statements end. libpg_query gives up on a whole file at its first
 * error, and knows neither a workload's labels nor psql's commands. */
#ifndef SSPN_SQL_LEXER_H
#define SSPN_SQL_LEXER_H

#include "base/common.h"

/* Past white space and comments. */
const char *lexer_skip_blanks(const char *at);
/* Past the word, quoted text or single character at `at`, which is not the end. */
const char *lexer_skip_token(const char *at);
/* Whether the token at `at` is the word, in any case. */
bool lexer_is_word(const char *at, const char *word);
bool lexer_is_one_of(const char *at, const char *const *words, size_t count);
typedef struct {
    int nesting; /* a bound on the depth of the syntax tree */
    int commas;
} Complexity;

Complexity lexer_complexity(const char *statement);

#endif
