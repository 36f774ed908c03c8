#include "base/json.h"

#include <string.h>

#include "base/input.h"

json_t *json_file_load(const char *path, Error *error)
{
    Bytes text = {0};
    json_t *root = NULL;
    if (input_load(path, &text, error)) {
        json_error_t problem;
        root = json_loadb(text.data, text.size, JSON_REJECT_DUPLICATES, &problem);
        if (!root)
            error_format(error, "%s:%d:%d: not valid JSON: %s", path, problem.line, problem.column, problem.text);
    }
    bytes_free(&text);
    if (root && !json_is_object(root)) {
        error_format(error, "%s: expected a JSON object", path);
        json_decref(root);
        return NULL;
    }
    return root;
}

static int append(const char *text, size_t size, void *out)
{
    bytes_append(out, text, size);
    return 0;
}

void json_write(Bytes *out, const json_t *value)
{
    if (!value || json_dump_callback(value, append, out, JSON_INDENT(1)))
        out->failed = true;
    bytes_append_text(out, "\n");
}

static void discard(json_t **container)
{
    json_decref(*container);
    *container = NULL;
}

void json_put(json_t **object, const char *key, json_t *value)
{
    if (json_object_set_new(*object, key, value))
        discard(object);
}

void json_push(json_t **array, json_t *value)
{
    if (json_array_append_new(*array, value))
        discard(array);
}

json_t *json_text(const char *text)
{
    Bytes copy = {0};
    bytes_append_text(&copy, text);
    for (size_t at = 0; !copy.failed && (at += text_valid_length(copy.data + at, copy.size - at)) < copy.size;)
        copy.data[at] = '?';
    json_t *string = copy.failed ? NULL : json_stringn(copy.data, copy.size);
    bytes_free(&copy);
    return string;
}
