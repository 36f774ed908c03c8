#include "table/csv_directory.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

typedef struct {
    struct dirent **entries;
    int count;
} Listing;

static bool list_directory(Listing *listing, const char *directory, Error *error)
{
    listing->count = scandir(directory, &listing->entries, NULL, alphasort);
    return listing->count >= 0 || error_set(error, "%s: cannot list the directory: %s", directory, strerror(errno));
}

static void free_listing(Listing *listing)
{
    for (int i = 0; i < listing->count; i++)
        free(listing->entries[i]);
    free(listing->entries);
}

static bool strip_suffix(const char *name, size_t *length, const char *suffix)
{
    size_t size = strlen(suffix);
    bool found = *length > size && strncasecmp(name + *length - size, suffix, size) == 0;
    *length -= found ? size : 0;
    return found;
}

/* The length of the table name in a file name, or 0 if it is no table's file. */
static size_t stem_length(const char *name, bool accept_txt)
{
    size_t length = strlen(name);
    strip_suffix(name, &length, ".gz");
    bool is_table = strip_suffix(name, &length, ".csv") || strip_suffix(name, &length, ".tsv") ||
                    (accept_txt && strip_suffix(name, &length, ".txt"));
    return is_table && *name != '.' ? length : 0;
}

const char *csv_directory_find(Arena *arena, const char *directory, const char *table, Error *error)
{
    Listing listing;
    if (!list_directory(&listing, directory, error))
        return NULL;
    const char *found[2] = {NULL, NULL};
    for (int i = 0; i < listing.count; i++) {
        const char *name = listing.entries[i]->d_name;
        if (*table && stem_length(name, true) == strlen(table) && strncasecmp(name, table, strlen(table)) == 0)
            found[found[0] != NULL] = name;
    }
    const char *path = NULL;
    if (!found[0])
        error_format(error,
                     "%s: no file %s.csv for table \"%s\" (name it with \"file\", or leave the table out with "
                     "\"keep\", in the config)",
                     directory, table, table);
    else if (found[1])
        error_format(error, "%s: both %s and %s could hold table \"%s\" (choose with \"file\" in the config)",
                     directory, found[0], found[1], table);
    else if (!(path = arena_format(arena, "%s/%s", directory, found[0])))
        error_memory(error);
    free_listing(&listing);
    return path;
}

bool csv_directory_declare(Schema *schema, const char *directory, Error *error)
{
    Listing listing;
    if (!list_directory(&listing, directory, error))
        return false;
    bool ok = true;
    for (int i = 0; ok && i < listing.count; i++) {
        char *name = listing.entries[i]->d_name;
        name[stem_length(name, false)] = '\0';
        ok = !*name || schema_find_table(schema, name) || schema_add_table(schema, name, error);
    }
    free_listing(&listing);
    return ok && (schema->table_count || error_set(error, "%s: no .csv or .tsv files", directory));
}
