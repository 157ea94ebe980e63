#include "codec/cursor.h"

#include <string.h>

enum { NUMBER_BYTES = 4 };

const uint8_t *cursor_bytes(cursor *c, size_t count)
{
    c->failed |= count > c->left;
    if (c->failed)
        return NULL;
    c->at += count;
    c->left -= count;
    return c->at - count;
}

uint32_t cursor_number(cursor *c, uint32_t most)
{
    const uint8_t *bytes = cursor_bytes(c, NUMBER_BYTES);
    const uint32_t number = bytes ? little_endian(bytes, NUMBER_BYTES) : 0;
    c->failed |= number > most;
    return c->failed ? 0 : number;
}

float cursor_float(cursor *c, float least, float most)
{
    const uint32_t bits = cursor_number(c, UINT32_MAX);
    float number;
    memcpy(&number, &bits, sizeof number);
    c->failed |= !(number >= least && number <= most);
    return c->failed ? 0 : number;
}

void buffer_add_number(buffer *b, uint32_t number)
{
    buffer_add_little_endian(b, number, NUMBER_BYTES);
}

void buffer_add_float(buffer *b, float number)
{
    uint32_t bits;
    memcpy(&bits, &number, sizeof bits);
    buffer_add_number(b, bits);
}
