/* The one error mechanism: a function that can fail returns false or NULL and fills the caller's Error.
 * A function that takes no Error fails only for lack of memory, and its caller reports that with error_memory. */
#ifndef SSPN_BASE_ERROR_H
#define SSPN_BASE_ERROR_H

#include <stdbool.h>

#include "sspn.h"

typedef SspnError Error;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void error_format(Error *error, const char *format, ...) PRINTF_LIKE(2);
void error_format_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

static inline bool error_failure(void)
{
    return false;
}

/* Each of these is false, so that `return error_set(...)` reports and fails in one step. */
#define error_set(error, ...) (error_format(error, __VA_ARGS__), error_failure())
#define error_memory(error) error_set(error, "out of memory")
/* Puts a place in front of the message that a callee left: "place: message". */
#define error_prefix(error, ...) (error_format_prefix(error, __VA_ARGS__), error_failure())

#endif
