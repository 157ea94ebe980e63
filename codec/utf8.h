/* Reading UTF-8 that may not be valid. */
#ifndef CODEC_UTF8_H
#define CODEC_UTF8_H

#include "codec/base.h"

/* The next character of a string, which it steps past; -1, after stepping one byte, where it is not UTF-8. */
static inline int32_t utf8_next(const char **text)
{
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    const int more = (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (!more || bytes[0] >= 0xF8)
        return bytes[0] < 0x80 ? bytes[0] : -1;
    int32_t code = bytes[0] & 0x3F >> more;
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return -1;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return -1;
    *text += more;
    return code;
}

#endif
