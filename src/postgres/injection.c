#include "postgres/injection.h"

#include <math.h>

#include "utils/varlena.h"

static const char BLANKS[] = " \t\r\n";

static const char *find_equals(const char *at)
{
    for (bool quoted = false; *at && (quoted || (*at != '=' && *at != ';')); at++)
        quoted ^= *at == '"';
    return *at == '=' ? at : NULL;
}

const char *injection_parse(const char *text, List **entries)
{
    *entries = NIL;
    for (const char *at = text + strspn(text, BLANKS); *at; at += strspn(at, BLANKS)) {
        const char *equals = find_equals(at);
        Injected *entry = palloc0(sizeof *entry);
        if (!equals || !SplitIdentifierString(pnstrdup(at, equals - at), ',', &entry->aliases) || !entry->aliases)
            return at;
        char *end;
        entry->rows = strtod(equals + 1, &end);
        if (end == equals + 1 || !isfinite(entry->rows))
            return at;
        end += strspn(end, BLANKS);
        if (*end && *end != ';')
            return at;
        *entries = lappend(*entries, entry);
        at = end + (*end == ';');
    }
    return NULL;
}

static Relids find_alias(const PlannerInfo *root, const char *alias)
{
    Relids found = NULL;
    for (int index = 1; index < root->simple_rel_array_size; index++) {
        const RelOptInfo *rel = root->simple_rel_array[index];
        if (rel && rel->reloptkind == RELOPT_BASEREL &&
            strcmp(root->simple_rte_array[index]->eref->aliasname, alias) == 0)
            found = bms_add_member(found, index);
    }
    return found;
}

List *injection_bind(PlannerInfo *root, const char *text)
{
    List *entries;
    List *bound = NIL;
    ListCell *cell;
    injection_parse(text, &entries);
    foreach (cell, entries) {
        Injected *entry = lfirst(cell);
        ListCell *alias;
        bool is_clear = true;
        foreach (alias, entry->aliases) {
            Relids found = find_alias(root, lfirst(alias));
            is_clear &= bms_membership(found) == BMS_SINGLETON;
            entry->relids = bms_join(entry->relids, found);
        }
        if (is_clear)
            bound = lappend(bound, entry);
    }
    return bound;
}
