#include "codec/caption.h"

#include <string.h>

#include "codec/utf8.h"

static bool printable(int32_t code)
{
    return code >= ' ' && (code < 0x7F || code >= 0xA0);
}

bool caption_check(const char *caption, still_error *error)
{
    size_t characters = 0;
    for (; caption && *caption; characters++)
        if (!printable(utf8_next(&caption)))
            return FAIL(error, "the caption must be one line of UTF-8");
    return characters <= STILL_CAPTION_CHARACTERS ||
           FAIL(error, "the caption has %zu characters; the limit is %d", characters,
                STILL_CAPTION_CHARACTERS);
}

void caption_clean(char *caption)
{
    for (const char *next = caption; *next;) {
        const size_t at = (size_t)(next - caption);
        if (!printable(utf8_next(&next)))
            memset(caption + at, '?', (size_t)(next - caption) - at);
    }
}
