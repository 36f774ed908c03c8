/* JSON files, through jansson and the project's own file handling. */
#ifndef SSPN_BASE_JSON_H
#define SSPN_BASE_JSON_H

#include <jansson.h>

#include "base/bytes.h"

/* Returns the file's top-level object, or NULL. */
json_t *json_file_load(const char *path, Error *error);
/* Appends `value`, indented, and a newline. A NULL `value`, as jansson gives when out of memory, fails `out`. */
void json_write(Bytes *out, const json_t *value);

/* These take over `value` and accept NULL for either side. On failure they free the container and set it to NULL,
 * so that a document is built without checks and tested once. */
void json_put(json_t **object, const char *key, json_t *value);
void json_push(json_t **array, json_t *value);
/* A JSON string for text that need not be valid UTF-8, such as a path. */
json_t *json_text(const char *text);

#endif
