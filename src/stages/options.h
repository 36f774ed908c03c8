/* The one way to read a command line: a table of options, which also writes --help. */
#ifndef SSPN_STAGES_OPTIONS_H
#define SSPN_STAGES_OPTIONS_H

#include "base/common.h"
#include "base/error.h"

typedef enum {
    OPTION_FLAG,    /* bool */
    OPTION_TEXT,    /* const char * */
    OPTION_INPUT,   /* const char *: a path that is read */
    OPTION_OUTPUT,  /* const char *: a path that is written, and so must not be an input */
    OPTION_INTEGER, /* int64_t */
    OPTION_REAL,    /* double */
    OPTION_CHOICE   /* int: an index into `choices` */
} OptionKind;

/* A table ends with an option without a name. Targets keep their values unless the option is given. */
typedef struct {
    const char *name, *placeholder;
    OptionKind kind;
    void *target;
    const char *help;
    bool required;
    double minimum, maximum;
    const char *const *choices; /* ended by NULL */
} Option;

typedef struct {
    int count;
    char **items;
} Arguments;

/* Reads "--name value" and "--name=value" for the options of all `tables`, a list ended by NULL. Other arguments are
 * moved to the front of `arguments`, which then has only those. */
bool options_parse(const Option *const *tables, Arguments *arguments, Error *error);
/* Checks that required options were given and that no output would replace an input. */
bool options_check(const Option *const *tables, Error *error);
void options_print_help(const Option *const *tables);

#endif
