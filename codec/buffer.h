/* Bytes or text that grow as they are written. A zeroed buffer is empty. A failed allocation sets `failed`
 * and makes later writes do nothing, so a writer checks once, at the end. A zero byte always follows the
 * content. */
#ifndef CODEC_BUFFER_H
#define CODEC_BUFFER_H

#include "codec/base.h"

typedef struct {
    uint8_t *bytes;
    size_t size, capacity;
    bool failed;
} buffer;

void buffer_add(buffer *b, const void *bytes, size_t count);
void buffer_add_byte(buffer *b, unsigned byte);
void buffer_add_little_endian(buffer *b, uint32_t value, int count);
void buffer_add_big_endian(buffer *b, uint32_t value, int count);
/* Puts the bytes in place of `removed` bytes from `at` on. */
void buffer_replace(buffer *b, size_t at, size_t removed, const void *bytes, size_t count);
void buffer_printf(buffer *b, const char *format, ...) PRINTF_LIKE(2);
const char *buffer_text(const buffer *b);
void buffer_free(buffer *b);

#endif
