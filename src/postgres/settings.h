/* The extension's configuration parameters (docs/postgresql.md). */
#ifndef SSPN_POSTGRES_SETTINGS_H
#define SSPN_POSTGRES_SETTINGS_H

#include "postgres.h"

typedef struct {
    bool enabled, debug;
    char *model, *rows;
    int method;
} Settings;

extern Settings settings;

void settings_define(void);
/* As the library names it; NULL for the model's default. */
const char *settings_method_name(void);

#define debug_notice(...)                                                                                              \
    do {                                                                                                               \
        if (settings.debug)                                                                                            \
            ereport(NOTICE, errmsg_internal("sspn: " __VA_ARGS__));                                                    \
    } while (0)

#endif
