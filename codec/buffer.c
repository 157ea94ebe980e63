#include "codec/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool reserve(buffer *b, size_t count)
{
    if (b->failed)
        return false;
    if (b->bytes && count < b->capacity - b->size)
        return true;
    const size_t capacity = b->size + b->size / 2 + count + 256;
    uint8_t *grown = realloc(b->bytes, capacity);
    if (!grown) {
        b->failed = true;
        return false;
    }
    b->bytes = grown;
    b->capacity = capacity;
    return true;
}

void buffer_add(buffer *b, const void *bytes, size_t count)
{
    if (!reserve(b, count))
        return;
    if (count)
        memcpy(b->bytes + b->size, bytes, count);
    b->size += count;
    b->bytes[b->size] = 0;
}

void buffer_add_byte(buffer *b, unsigned byte)
{
    const uint8_t low = (uint8_t)byte;
    buffer_add(b, &low, 1);
}

void buffer_add_little_endian(buffer *b, uint32_t value, int count)
{
    for (int i = 0; i < count; i++)
        buffer_add_byte(b, value >> 8 * i);
}

void buffer_add_big_endian(buffer *b, uint32_t value, int count)
{
    while (count--)
        buffer_add_byte(b, value >> 8 * count & 0xFF);
}

void buffer_replace(buffer *b, size_t at, size_t removed, const void *bytes, size_t count)
{
    if (b->failed)
        return;
    buffer whole = {0};
    buffer_add(&whole, buffer_text(b), at);
    buffer_add(&whole, bytes, count);
    buffer_add(&whole, buffer_text(b) + at + removed, b->size - at - removed);
    buffer_free(b);
    *b = whole;
}

void buffer_printf(buffer *b, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !reserve(b, (size_t)length))
        return;
    va_start(arguments, format);
    vsnprintf((char *)b->bytes + b->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    b->size += (size_t)length;
}

const char *buffer_text(const buffer *b)
{
    return b->bytes ? (const char *)b->bytes : "";
}

void buffer_free(buffer *b)
{
    free(b->bytes);
    *b = (buffer){0};
}
