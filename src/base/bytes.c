#include "base/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *bytes_room(Bytes *bytes, size_t size)
{
    if (bytes->failed)
        return NULL;
    if (size >= bytes->capacity - bytes->size) {
        size_t capacity = MAX(2 * bytes->capacity, bytes->size + size + 256);
        char *data = size < SIZE_MAX / 4 ? realloc(bytes->data, capacity) : NULL;
        bytes->failed = !data;
        if (!data)
            return NULL;
        bytes->data = data;
        bytes->capacity = capacity;
        data[bytes->size] = '\0';
    }
    return bytes->data + bytes->size;
}

void bytes_commit(Bytes *bytes, size_t size)
{
    bytes->size += size;
    bytes->data[bytes->size] = '\0';
}

void bytes_append(Bytes *bytes, const void *data, size_t size)
{
    char *room = bytes_room(bytes, size);
    if (!room || !size)
        return;
    memcpy(room, data, size);
    bytes_commit(bytes, size);
}

void bytes_append_text(Bytes *bytes, const char *text)
{
    bytes_append(bytes, text, strlen(text));
}

void bytes_format(Bytes *bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *room = bytes_room(bytes, size);
    if (!room)
        return;
    va_start(arguments, format);
    vsnprintf(room, size + 1, format, arguments);
    va_end(arguments);
    bytes_commit(bytes, size);
}

void bytes_append_quoted(Bytes *bytes, const char *text, char quote)
{
    bytes_append(bytes, &quote, 1);
    for (const char *inner; (inner = strchr(text, quote)); text = inner + 1) {
        bytes_append(bytes, text, (size_t)(inner - text) + 1);
        bytes_append(bytes, &quote, 1);
    }
    bytes_append_text(bytes, text);
    bytes_append(bytes, &quote, 1);
}

void bytes_consume(Bytes *bytes, size_t size)
{
    if (!size)
        return;
    bytes->size -= size;
    memmove(bytes->data, bytes->data + size, bytes->size + 1);
}

void bytes_free(Bytes *bytes)
{
    free(bytes->data);
    *bytes = (Bytes){0};
}
