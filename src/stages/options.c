#include "stages/options.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/bytes.h"

#define FOR_EACH_OPTION(option, tables)                                                                                \
    for (const Option *const *option##_table = (tables); *option##_table; option##_table++)                            \
        for (const Option *(option) = *option##_table; (option)->name; (option)++)

static void list_choices(const Option *option, char *list, size_t size)
{
    *list = '\0';
    for (const char *const *choice = option->choices; *choice; choice++)
        snprintf(list + strlen(list), size - strlen(list), "%s%s", *list ? "|" : "", *choice);
}

static bool set_choice(const Option *option, const char *text, Error *error)
{
    for (int i = 0; option->choices[i]; i++)
        if (strcmp(option->choices[i], text) == 0) {
            *(int *)option->target = i;
            return true;
        }
    char list[256];
    list_choices(option, list, sizeof list);
    return error_set(error, "--%s: \"%s\" is not one of %s", option->name, text, list);
}

static bool set_number(const Option *option, const char *text, Error *error)
{
    char *end;
    double value;
    errno = 0;
    if (option->kind == OPTION_INTEGER)
        value = (double)(*(int64_t *)option->target = strtoll(text, &end, 10));
    else
        value = *(double *)option->target = strtod(text, &end);
    if (end != text && !*end && !errno && value >= option->minimum && value <= option->maximum)
        return true;
    return error_set(error, "--%s: \"%s\" is not %s from %.15g to %.15g", option->name, text,
                     option->kind == OPTION_INTEGER ? "a whole number" : "a number", option->minimum, option->maximum);
}

static bool set_value(const Option *option, const char *text, Error *error)
{
    if (option->kind == OPTION_FLAG) {
        *(bool *)option->target = true;
        return !text || error_set(error, "--%s takes no value", option->name);
    }
    if (!text || (!*text && option->kind != OPTION_TEXT))
        return error_set(error, "--%s needs a value", option->name);
    if (option->kind == OPTION_CHOICE)
        return set_choice(option, text, error);
    if (option->kind == OPTION_INTEGER || option->kind == OPTION_REAL)
        return set_number(option, text, error);
    *(const char **)option->target = text;
    return true;
}

static const Option *find_option(const Option *const *tables, const char *argument)
{
    size_t length = strcspn(argument, "=");
    FOR_EACH_OPTION (option, tables)
        if (strncmp(argument, "--", 2) == 0 && length == strlen(option->name) + 2 &&
            strncmp(argument + 2, option->name, length - 2) == 0)
            return option;
    return NULL;
}

bool options_parse(const Option *const *tables, Arguments *arguments, Error *error)
{
    int kept = 0;
    for (int i = 0; i < arguments->count; i++) {
        char *argument = arguments->items[i];
        if (*argument != '-') {
            arguments->items[kept++] = argument;
            continue;
        }
        const Option *option = find_option(tables, strcmp(argument, "-h") == 0 ? "--help" : argument);
        if (!option)
            return error_set(error, "unknown option %s", argument);
        const char *value = strchr(argument, '=');
        if (value)
            value++;
        else if (option->kind != OPTION_FLAG && i + 1 < arguments->count &&
                 !find_option(tables, arguments->items[i + 1]))
            value = arguments->items[++i];
        if (!set_value(option, value, error))
            return false;
    }
    arguments->count = kept;
    return true;
}

static const char *path_of(const Option *option, OptionKind kind)
{
    return option->kind == kind ? *(const char **)option->target : NULL;
}

static bool is_same_file(const char *input, const char *output, const char *suffix)
{
    char path[PATH_MAX];
    struct stat a;
    struct stat b;
    snprintf(path, sizeof path, "%s%s", output, suffix);
    return !stat(input, &a) && !stat(path, &b) && S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool options_check(const Option *const *tables, Error *error)
{
    FOR_EACH_OPTION (option, tables) {
        if (option->required &&
            (option->kind == OPTION_CHOICE ? *(int *)option->target == NONE : !*(const char **)option->target))
            return error_set(error, "--%s is required", option->name);
        const char *output = path_of(option, OPTION_OUTPUT);
        FOR_EACH_OPTION (other, tables) {
            const char *input = path_of(other, OPTION_INPUT);
            if (output && input && (is_same_file(input, output, "") || is_same_file(input, output, ".json")))
                return error_set(error, "--%s %s, or its manifest, would replace the input %s", option->name, output,
                                 input);
        }
    }
    return true;
}

void options_print_help(const Option *const *tables)
{
    FOR_EACH_OPTION (option, tables) {
        char list[256] = "";
        if (option->choices)
            list_choices(option, list, sizeof list);
        printf("  --%s%s%s\n        %s\n", option->name, option->kind == OPTION_FLAG ? "" : " ",
               option->placeholder ? option->placeholder : list, option->help);
    }
}
