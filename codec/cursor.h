/* Reads numbers from bytes that are not trusted, as a buffer writes them. Past the end, or at a number that
 * is out of range, it sets `failed` and gives 0, so a reader checks once, at the end. All is little-endian.
 */
#ifndef CODEC_CURSOR_H
#define CODEC_CURSOR_H

#include "codec/buffer.h"

typedef struct {
    const uint8_t *at;
    size_t left;
    bool failed;
} cursor;

/* NULL if it has not so many. */
const uint8_t *cursor_bytes(cursor *c, size_t count);
/* Of four bytes each: */
uint32_t cursor_number(cursor *c, uint32_t most);
float cursor_float(cursor *c, float least, float most);

/* These write what those read. */
void buffer_add_number(buffer *b, uint32_t number);
void buffer_add_float(buffer *b, float number);

#endif
