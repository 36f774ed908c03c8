/* From links between columns to keys and their domains. */
#include <strings.h>

#include "table/schema.h"

/* A linked column, as a node of a union-find forest. The root of its tree is its kind. */
typedef struct {
    const char *table, *name;
    int parent;
    const Column *typed; /* at a root: any column of this kind that is in the catalog */
} Node;

typedef struct {
    int width;
    int kinds[MAX_KEY_WIDTH];
} Kinds;

typedef struct {
    Schema *schema;
    Arena *arena;
    Catalog *catalog;
    int node_count;
    Node *nodes;
    Kinds *domains;
} Derivation;

static int kind_of(Derivation *derivation, const ColumnList *list, int position)
{
    Node *nodes = derivation->nodes;
    int node = 0;
    while (node < derivation->node_count && (strcasecmp(nodes[node].table, list->table) != 0 ||
                                             strcasecmp(nodes[node].name, list->columns[position]) != 0))
        node++;
    if (node == derivation->node_count) {
        int table = catalog_find_table(derivation->catalog, list->table);
        const Table *found = table == NONE ? NULL : &derivation->catalog->tables[table];
        int column = found ? table_find_column(found, list->columns[position]) : NONE;
        nodes[derivation->node_count++] =
            (Node){list->table, list->columns[position], node, column == NONE ? NULL : &found->columns[column]};
    }
    while (nodes[node].parent != node)
        node = nodes[node].parent;
    return node;
}

/* Spells out a reference to a primary key. An absent table's key columns are named by position. */
static bool complete_link(const Schema *schema, Link *link, Error *error)
{
    static const char *const POSITIONS[MAX_KEY_WIDTH] = {"#1", "#2", "#3", "#4", "#5", "#6", "#7", "#8"};
    ColumnList *target = &link->ends[1];
    const DeclaredTable *declared = schema_find_table(schema, target->table);
    if (!target->width && declared) {
        target->width = declared->primary_key.width;
        memcpy(target->columns, declared->primary_key.columns, sizeof target->columns);
    } else if (!target->width) {
        target->width = link->ends[0].width;
        memcpy(target->columns, POSITIONS, sizeof POSITIONS);
    }
    if (target->width != link->ends[0].width)
        return error_set(error, "a foreign key of \"%s\" has %d column(s), but the key of \"%s\" has %d; name them",
                         link->ends[0].table, link->ends[0].width, target->table, target->width);
    for (int end = 0; end < 2; end++) {
        const ColumnList *list = &link->ends[end];
        declared = schema_find_table(schema, list->table);
        for (int i = 0; declared && declared->table.column_count && i < list->width; i++)
            if (table_find_column(&declared->table, list->columns[i]) == NONE)
                return error_set(error, "a foreign key of \"%s\" names the unknown column \"%s.%s\"",
                                 link->ends[0].table, list->table, list->columns[i]);
    }
    return true;
}

static void unite_link(Derivation *derivation, Link *link, Progress *progress)
{
    for (int position = 0; position < link->ends[0].width; position++) {
        int target = kind_of(derivation, &link->ends[1], position);
        Node *from = &derivation->nodes[kind_of(derivation, &link->ends[0], position)];
        Node *to = &derivation->nodes[target];
        if (from->typed && to->typed && !value_types_match(from->typed->type, to->typed->type)) {
            progress_notice(progress, "%s.%s is %s but %s.%s is %s, so they do not form a key; give them one type",
                            from->table, from->name, value_type_phrase(from->typed->type), to->table, to->name,
                            value_type_phrase(to->typed->type));
            link->ends[0].width = link->ends[1].width = 0;
            return;
        }
        to->typed = to->typed ? to->typed : from->typed;
        from->parent = target;
    }
}

/* Orders the columns by kind, so that keys of one domain are in step however they were declared. */
static bool make_key(Derivation *derivation, const Table *table, const ColumnList *list, Key *key, Kinds *kinds)
{
    for (int i = 0; i < list->width; i++) {
        int column = table_find_column(table, list->columns[i]);
        if (column == NONE || key_position(key, column) != NONE)
            return false;
        int kind = kind_of(derivation, list, i);
        int at = key->width++;
        for (; at && kinds->kinds[at - 1] > kind; at--) {
            kinds->kinds[at] = kinds->kinds[at - 1];
            key->columns[at] = key->columns[at - 1];
        }
        kinds->kinds[at] = kind;
        key->columns[at] = column;
    }
    kinds->width = key->width;
    return key->width > 0;
}

static bool add_key(Derivation *derivation, const ColumnList *list, Error *error)
{
    Catalog *catalog = derivation->catalog;
    int index = catalog_find_table(catalog, list->table);
    Key key = {0};
    Kinds kinds = {0};
    if (index == NONE || !make_key(derivation, &catalog->tables[index], list, &key, &kinds))
        return true;
    while (key.domain < catalog->domain_count && memcmp(&derivation->domains[key.domain], &kinds, sizeof kinds) != 0)
        key.domain++;
    if (key.domain == catalog->domain_count)
        derivation->domains[catalog->domain_count++] = kinds;
    Table *table = &catalog->tables[index];
    for (int known = 0; known < table->key_count; known++)
        if (memcmp(&table->keys[known], &key, sizeof key) == 0)
            return true;
    if (table->key_count == MAX_KEYS)
        return error_set(error, "table \"%s\" has more than %d join keys", table->name, MAX_KEYS);
    table->keys = arena_extend(derivation->arena, table->keys, (size_t)table->key_count, sizeof key);
    if (!table->keys)
        return error_memory(error);
    table->keys[table->key_count++] = key;
    return true;
}

bool schema_derive_keys(Schema *schema, Arena *arena, Catalog *catalog, Progress *progress, Error *error)
{
    size_t ends = 2 * (size_t)schema->link_count;
    Derivation derivation = {.schema = schema,
                             .arena = arena,
                             .catalog = catalog,
                             .nodes = NEW(&schema->arena, Node, ends * MAX_KEY_WIDTH),
                             .domains = NEW(&schema->arena, Kinds, ends)};
    if (!derivation.nodes || !derivation.domains)
        return error_memory(error);
    for (int link = 0; link < schema->link_count; link++) {
        if (!complete_link(schema, &schema->links[link], error))
            return false;
        unite_link(&derivation, &schema->links[link], progress);
    }
    for (int link = 0; link < schema->link_count; link++)
        if (!add_key(&derivation, &schema->links[link].ends[1], error) ||
            !add_key(&derivation, &schema->links[link].ends[0], error))
            return false;
    return true;
}
