/* A binary arithmetic coder without carries. One function serves both directions, so a model is written once.
 */
#ifndef CODEC_PICTURE_RANGE_CODER_H
#define CODEC_PICTURE_RANGE_CODER_H

#include "codec/buffer.h"

/* Starts zeroed, but for `out` when encoding. The decoder reads zeros past `size`. */
typedef struct {
    buffer *out;
    const uint8_t *in;
    size_t size, at;
    uint32_t low, span, code;
} range_coder;

static inline void range_read(range_coder *c)
{
    c->code = c->code << 8 | (c->at < c->size ? c->in[c->at] : 0);
    c->at++;
}

static inline void range_begin(range_coder *c)
{
    c->span = UINT32_MAX;
    for (int i = 0; !c->out && i < 4; i++)
        range_read(c);
}

/* `one` is the chance of a 1, from 1 to 65535 in 65536. Returns the bit; the decoder ignores the one given.
 */
static inline bool range_code(range_coder *c, uint32_t one, bool bit)
{
    const uint32_t split = (uint32_t)((uint64_t)c->span * one >> 16);
    if (!c->out)
        bit = c->code - c->low <= split;
    c->low += bit ? 0 : split + 1;
    c->span = bit ? split : c->span - split - 1;
    while ((c->low ^ (c->low + c->span)) >> 24 == 0) {
        if (c->out)
            buffer_add_byte(c->out, c->low >> 24);
        else
            range_read(c);
        c->low <<= 8;
        c->span = c->span << 8 | 0xFF;
    }
    return bit;
}

static inline void range_end(range_coder *c)
{
    buffer_add_byte(c->out, (c->low >> 24) + 1);
}

#endif
