#include "sql/workload.h"

#include <stdlib.h>

#include "base/hash.h"
#include "base/input.h"
#include "base/parallel.h"
#include "sql/lexer.h"
#include "sql/select.h"

/* Reads a label's number and the blanks around it. Returns where it ends, or NULL. */
static const char *read_number(const char *at, double *number)
{
    char *end;
    at += strspn(at, " \t");
    if (*at < '0' || *at > '9')
        return NULL;
    *number = strtod(at, &end);
    return end + strspn(end, " \t");
}

static const char *read_leading_label(const char *at, WorkloadEntry *entry)
{
    const char *end = read_number(at, &entry->true_count);
    entry->has_label = end && strncmp(end, "||", 2) == 0;
    return entry->has_label ? end + 2 : NULL;
}

/* Reads "||parent||count" or "||count" up to the end of the line. Returns that end, or NULL. */
static const char *read_trailing_label(const char *at, WorkloadEntry *entry)
{
    double numbers[2];
    int count = 0;
    for (at += strspn(at, " \t"); at && count < 2 && strncmp(at, "||", 2) == 0; count++)
        at = read_number(at + 2, &numbers[count]);
    if (at && strncmp(at, "--", 2) == 0)
        at += strcspn(at, "\r\n");
    if (!at || !count || (*at && *at != '\r' && *at != '\n'))
        return NULL;
    entry->has_label = true;
    entry->true_count = numbers[count - 1];
    entry->parent = count == 2 && numbers[0] < 0x1p53 ? (long long)numbers[0] : NONE;
    return at;
}

static bool starts_statement(const char *at)
{
    WorkloadEntry ignored;
    return lexer_is_word(at, "select") || read_leading_label(at, &ignored);
}

static bool expects_select(const char *token)
{
    static const char *const WORDS[] = {"union", "intersect", "except", "all", "distinct", "as", "explain"};
    return *token == '(' || lexer_is_one_of(token, WORDS, LENGTH(WORDS));
}

/* A quote left open would swallow the queries after it, so a line that ends as a statement does also ends the token. */
static const char *skip_token_within_statement(const char *at)
{
    const char *end = lexer_skip_token(at);
    for (const char *inner = at + 1; (inner = memchr(inner, ';', (size_t)(end - inner))); inner++) {
        WorkloadEntry ignored;
        const char *label_end = read_trailing_label(inner + 1, &ignored);
        const char *line_end = label_end ? label_end : inner + 1;
        if ((*line_end == '\r' || *line_end == '\n') && (label_end || starts_statement(lexer_skip_blanks(line_end))))
            return inner;
    }
    return end;
}

/* A statement ends at a semicolon, a label, or a line that starts the next. Returns where its text ends. */
static const char *find_end(const char *start, WorkloadEntry *entry, const char **rest)
{
    const char *end = start;
    const char *previous = start;
    const char *at = start;
    bool has_with = lexer_is_word(start, "with");
    for (; *at && *at != ';'; at = lexer_skip_blanks(end)) {
        if (*at == '|' && (*rest = read_trailing_label(at, entry)))
            return end;
        bool starts_line = at > start && (at[-1] == '\n' || at[-1] == '\r');
        if (starts_line && !has_with && starts_statement(at) && !expects_select(previous))
            break;

        previous = at;
        end = skip_token_within_statement(at);
    }
    const char *label_end = *at == ';' ? read_trailing_label(at + 1, entry) : NULL;
    *rest = label_end ? label_end : at + (*at == ';');
    return end;
}

bool workload_read_text(Workload *workload, const char *text, const char *source, Error *error)
{
    *workload = (Workload){.source = source, .size = strlen(text), .checksum = hash_text(text)};
    Statement place = {text, source, 1, 1};
    for (const char *at = lexer_skip_blanks(text); *at; at = lexer_skip_blanks(at)) {
        WorkloadEntry entry = {.parent = NONE};
        const char *after_label = read_leading_label(at, &entry);
        statement_advance(&place, after_label ? after_label + strspn(after_label, " \t") : at);
        const char *end = find_end(place.text, &entry, &at);
        if (end == place.text && !entry.has_label)
            continue;
        entry.statement = place;
        entry.statement.text = arena_text(&workload->arena, place.text, (size_t)(end - place.text));
        workload->entries = arena_extend(&workload->arena, workload->entries, workload->count, sizeof entry);
        if (!entry.statement.text || !workload->entries)
            return error_memory(error);
        workload->entries[workload->count++] = entry;
    }
    return workload->count || error_set(error, "%s: no queries", source);
}

bool workload_read_file(Workload *workload, const char *path, Error *error)
{
    Bytes text = {0};
    *workload = (Workload){0};
    bool ok = input_load(path, &text, error) && workload_read_text(workload, text.data, path, error);
    bytes_free(&text);
    return ok;
}

void workload_free(Workload *workload)
{
    arena_free(&workload->arena);
}

static void keep_refusal(Workload *workload, WorkloadEntry *entry, const Error *cause)
{
    Arena arena = {0};
    const char *copy = arena_text(&arena, cause->message, strlen(cause->message));
    entry->refusal = copy ? copy : "out of memory";
    arena_adopt(&workload->arena, &arena);
}

void workload_refuse(Workload *workload, WorkloadEntry *entry, Error *cause)
{
    statement_blame(&entry->statement, 0, cause);
    keep_refusal(workload, entry, cause);
}

typedef struct {
    Workload *workload;
    const Catalog *catalog;
} Parsing;

static bool parse_entry(void *context, size_t index, Error *error)
{
    const Parsing *parsing = context;
    WorkloadEntry *entry = &parsing->workload->entries[index];
    Arena arena = {0};
    double start = clock_seconds();
    entry->query = (Query){.arena = &arena, .catalog = parsing->catalog};
    if (!select_parse(&entry->statement, &entry->query, error))
        keep_refusal(parsing->workload, entry, error);
    entry->query.arena = &parsing->workload->arena;
    arena_adopt(entry->query.arena, &arena);
    double seconds = clock_seconds() - start;
#pragma omp atomic
    parsing->workload->parse_seconds += seconds;
    return true;
}

bool workload_parse(Workload *workload, const Catalog *catalog, Error *error)
{
    return parallel_for(workload->count, parse_entry, &(Parsing){workload, catalog}, error);
}
