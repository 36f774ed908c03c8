#include "query/pattern.h"

#include <string.h>
#include <wctype.h>

bool pattern_compile(Arena *arena, const char *text, bool ignores_case, Pattern *pattern)
{
    *pattern = (Pattern){.text = text, .ignores_case = ignores_case, .prefix = NEW(arena, char, strlen(text) + 2)};
    if (!pattern->prefix)
        return false;
    if (ignores_case) {
        while (*text && (unsigned char)*text < 0x80)
            text++;
        if (*text)
            pattern->locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
        return true;
    }
    for (char *to = pattern->prefix; *text && *text != '%' && *text != '_'; text++) {
        text += *text == '\\' && text[1];
        *to++ = *text;
    }
    pattern->is_exact = !*text;
    pattern->is_prefix = *text && !text[strspn(text, "%")];
    return true;
}

void pattern_free(Pattern *pattern)
{
    if (pattern->locale)
        freelocale(pattern->locale);
}

static uint32_t take_character(const Pattern *pattern, const char **at)
{
    uint32_t character = (unsigned char)*(*at)++;
    if (character < 0x80)
        return pattern->ignores_case && character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
    character &= character >= 0xf0 ? 0x07 : character >= 0xe0 ? 0x0f : 0x1f;
    while ((**at & 0xc0) == 0x80)
        character = character << 6 | (*(*at)++ & 0x3f);
    return pattern->locale ? towlower_l(character, pattern->locale) : character;
}

/* After a mismatch only the latest % need take one more character, so there is no backtracking beyond it. */
bool pattern_matches(const Pattern *pattern, const char *text)
{
    const char *at = pattern->text;
    const char *retry_pattern = NULL;
    const char *retry_text = NULL;
    while (*text) {
        if (*at == '%') {
            retry_pattern = ++at;
            retry_text = text;
            continue;
        }
        uint32_t character = take_character(pattern, &text);
        if (*at == '_') {
            at++;
            continue;
        }
        at += *at == '\\';
        if (*at && take_character(pattern, &at) == character)
            continue;
        if (!retry_pattern)
            return false;
        take_character(pattern, &retry_text);
        at = retry_pattern;
        text = retry_text;
    }
    return !at[strspn(at, "%")];
}
