/* ITU-T G.711: the telephone network's samples of eight bits, in mu-law or A-law. Full scale is 1. */
#ifndef CODEC_G711_H
#define CODEC_G711_H

#include "codec/base.h"

enum { G711_RATE_HZ = 8000 };

/* Each code is a sign, a segment of three bits, and a step of four within it. */
static inline uint8_t g711_encode(float sample, bool a_law)
{
    const int linear = (int)(clampf(sample < 0 ? -sample : sample, 0, 1) * 32768);
    const int size = min_int(a_law ? linear : linear + 0x84, 0x7FFF);
    int segment = 0;
    while (size >= 0x100 << segment)
        segment++;
    const int code = segment << 4 | (size >> (a_law && !segment ? 4 : segment + 3) & 15);
    return (uint8_t)(code ^ (a_law ? 0x55 : 0x7F) ^ (sample < 0 ? 0 : 0x80));
}

static inline float g711_decode(uint8_t byte, bool a_law)
{
    const int code = byte ^ (a_law ? 0x55 : 0x7F), segment = code >> 4 & 7, step = code & 15;
    const int size =
        a_law && !segment ? (step << 4) + 8 : ((0x84 + (step << 3)) << segment) - (a_law ? 0 : 0x84);
    return (float)(code & 0x80 ? size : -size) / 32768;
}

#endif
