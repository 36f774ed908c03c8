#include "postgres/loaded_model.h"

#include <sys/stat.h>

#include "catalog/pg_class.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "postgres/settings.h"

/* All that decides what is loaded. Training renames a new file into place, which changes the inode. */
typedef struct {
    char path[MAXPGPATH];
    int method;
    ino_t inode;
    off_t size;
    struct timespec changed;
} Version;

static Version current;
static LoadedModel loaded;

static bool is_current(const Version *version)
{
    return version->method == current.method && version->inode == current.inode && version->size == current.size &&
           version->changed.tv_sec == current.changed.tv_sec && version->changed.tv_nsec == current.changed.tv_nsec &&
           strcmp(version->path, current.path) == 0;
}

static void unload(void)
{
    sspn_estimator_free(loaded.estimator);
    sspn_model_free(loaded.model);
    if (loaded.warned)
        pfree(loaded.warned);
    loaded = (LoadedModel){0};
}

static bool database_has_table(const char *name)
{
    char *lowered = downcase_identifier(name, (int)strlen(name), false, true);
    bool found = false;
    for (int spelling = 0; spelling < 2 && !found; spelling++) {
        NameData key;
        namestrcpy(&key, spelling ? lowered : name);
        CatCList *tables = SearchSysCacheList1(RELNAMENSP, NameGetDatum(&key));
        found = tables->n_members > 0;
        ReleaseSysCacheList(tables);
    }
    return found;
}

static void load(void)
{
    SspnError error;
    loaded.model = sspn_model_load(current.path, &error);
    SspnEstimator *estimator =
        loaded.model ? sspn_estimator_create(loaded.model, settings_method_name(), &error) : NULL;
    if (!estimator) {
        unload();
        ereport(WARNING, errmsg("sspn: %s", error.message), errdetail("PostgreSQL's own estimates are used."));
        return;
    }
    loaded.estimator = estimator;
    SspnTable table;
    int count = 0;
    bool is_foreign = true;
    for (; sspn_model_table(loaded.model, count, &table); count++)
        is_foreign = is_foreign && !database_has_table(table.name);
    loaded.warned = MemoryContextAllocZero(TopMemoryContext, count + 1);
    if (is_foreign)
        ereport(WARNING, errmsg("sspn: %s: none of the model's tables is in this database", current.path),
                errdetail("PostgreSQL's own estimates are used."));
}

const LoadedModel *loaded_model_refresh(void)
{
    struct stat status;
    if (!*settings.model || stat(settings.model, &status))
        memset(&status, 0, sizeof status);
    Version version = {
        .method = settings.method, .inode = status.st_ino, .size = status.st_size, .changed = status.st_ctim};
    strlcpy(version.path, settings.model, sizeof version.path);
    if (!is_current(&version)) {
        unload();
        current = version;
        if (*current.path)
            load();
    }
    return loaded.warned ? &loaded : NULL;
}
