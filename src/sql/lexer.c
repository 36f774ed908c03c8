#include "sql/lexer.h"

#include <string.h>
#include <strings.h>

enum { DEEPEST_TRACKED = 4096 };

static bool is_word_character(char character)
{
    return (character >= '0' && character <= '9') || ((character | 0x20) >= 'a' && (character | 0x20) <= 'z') ||
           character == '_' || (unsigned char)character >= 0x80;
}

static const char *skip_block_comment(const char *at)
{
    int depth = 0;
    do {
        int step = strncmp(at, "/*", 2) == 0 ? 1 : strncmp(at, "*/", 2) == 0 ? -1 : 0;
        depth += step;
        at += step ? 2 : 1;
    } while (depth && *at);
    return depth ? NULL : at;
}

const char *lexer_skip_blanks(const char *at)
{
    for (;;) {
        at += strspn(at, " \t\r\n\f");
        /* A comment that is never closed stays, for the parser to refuse. */
        const char *end = strncmp(at, "--", 2) == 0   ? at + strcspn(at, "\r\n")
                          : strncmp(at, "/*", 2) == 0 ? skip_block_comment(at)
                                                      : NULL;
        if (!end)
            return at;
        at = end;
    }
}

static const char *skip_quoted(const char *at, bool backslashes)
{
    char quote = *at++;
    for (; *at; at++)
        if ((backslashes && *at == '\\' && at[1]) || (*at == quote && at[1] == quote))
            at++;
        else if (*at == quote)
            return at + 1;
    return at;
}

static const char *skip_dollar_quoted(const char *at)
{
    size_t tag = 1;
    while (is_word_character(at[tag]))
        tag++;
    if (at[tag++] != '$')
        return at + 1;
    for (const char *end = at + tag; (end = strchr(end, '$')); end++)
        if (strncmp(end, at, tag) == 0)
            return end + tag;
    return at + strlen(at);
}

const char *lexer_skip_token(const char *at)
{
    if (*at == '\'' || *at == '"')
        return skip_quoted(at, false);
    if ((*at == 'e' || *at == 'E') && at[1] == '\'')
        return skip_quoted(at + 1, true);
    if (*at == '$')
        return skip_dollar_quoted(at);
    if (strncmp(at, "/*", 2) == 0)
        return at + strlen(at);
    if (!is_word_character(*at))
        return at + 1;
    while (is_word_character(*at) || *at == '$')
        at++;
    return at;
}

bool lexer_is_word(const char *at, const char *word)
{
    size_t length = strlen(word);
    return strncasecmp(at, word, length) == 0 && !is_word_character(at[length]);
}

static bool nests_for_good(const char *at)
{
    return lexer_is_word(at, "join") || lexer_is_word(at, "union") || lexer_is_word(at, "intersect") ||
           lexer_is_word(at, "except") || lexer_is_word(at, "case");
}

/* Each token may add a level, until a comma, AND or OR starts a sibling or a bracket closes. */
Complexity lexer_complexity(const char *statement)
{
    int bases[DEEPEST_TRACKED + 1] = {0};
    int open = 0;
    int depth = 0;
    int lasting = 0;
    int deepest = 0;
    int commas = 0;
    for (const char *at = lexer_skip_blanks(statement); *at && deepest < DEEPEST_TRACKED;
         at = lexer_skip_blanks(lexer_skip_token(at))) {
        depth++;
        commas += *at == ',';
        lasting += nests_for_good(at);
        deepest = MAX(deepest, depth + lasting);
        if (*at == '(' || *at == '[')
            bases[++open] = depth;
        else if ((*at == ')' || *at == ']') && open)
            depth = bases[open--];
        else if (*at == ',' || lexer_is_word(at, "and") || lexer_is_word(at, "or"))
            depth = bases[open];
    }
    return (Complexity){deepest, commas};
}

bool lexer_is_one_of(const char *at, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (lexer_is_word(at, words[i]))
            return true;
    return false;
}
