#include "postgres/settings.h"

#include "utils/guc.h"

#include "postgres/injection.h"

Settings settings;

static const struct config_enum_entry METHODS[] = {
    {"default", 0, false},   {"binned", 1, false},       {"upper-bound", 2, false}, {"fagms-median", 3, false},
    {"fagms-max", 4, false}, {"bound-sketch", 5, false}, {NULL, 0, false},
};

const char *settings_method_name(void)
{
    return settings.method ? METHODS[settings.method].name : NULL;
}

static bool check_rows(char **value, void **extra, GucSource source)
{
    (void)extra;
    (void)source;
    List *entries;
    const char *bad = injection_parse(*value, &entries);
    if (bad)
        GUC_check_errdetail("Expected \"alias, alias = rows; ...\" at \"%.60s\".", bad);
    return !bad;
}

void settings_define(void)
{
    DefineCustomBoolVariable("sspn.enabled", "Lets sspn supply row counts to the planner.", NULL, &settings.enabled,
                             true, PGC_USERSET, 0, NULL, NULL, NULL);
    DefineCustomStringVariable("sspn.model", "The path of a model from sspn-train.", NULL, &settings.model, "",
                               PGC_SUSET, GUC_SUPERUSER_ONLY, NULL, NULL, NULL);
    DefineCustomEnumVariable("sspn.method", "How the model estimates.", NULL, &settings.method, 0, METHODS, PGC_USERSET,
                             0, NULL, NULL, NULL);
    DefineCustomStringVariable("sspn.rows", "Row counts by set of aliases, as in 'a = 10; a, b = 250'.", NULL,
                               &settings.rows, "", PGC_USERSET, 0, check_rows, NULL, NULL);
    /* Planning comes before the check of privileges, so the notices could tell of tables that a user may not read. */
    DefineCustomBoolVariable("sspn.debug", "Says what sspn covered, as notices.", NULL, &settings.debug, false,
                             PGC_SUSET, 0, NULL, NULL, NULL);
    MarkGUCPrefixReserved("sspn");
}
