#include "codec/plain_text.h"

#include <string.h>

#include "codec/utf8.h"

bool text_is_utf8(const char *text, size_t size)
{
    for (const char *end = text + size; text < end;)
        if (utf8_next(&text) <= 0)
            return false;
    return true;
}

static bool is_harmless(int32_t code)
{
    const bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0);
    const bool overrides_direction = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !is_control && !overrides_direction;
}

void text_add_for_terminal(buffer *out, const char *text)
{
    while (*text) {
        const char *start = text;
        const int32_t code = utf8_next(&text);
        if (code == '\r' && *text == '\n')
            continue;
        if (is_harmless(code) || code == '\n' || code == '\t')
            buffer_add(out, start, (size_t)(text - start));
        else
            buffer_add_byte(out, '?');
    }
}

void name_clean(const char *given, size_t size, char name[STILL_NAME_BYTES + 1])
{
    for (size_t i = size; i-- > 0;)
        if (given[i] == '/' || given[i] == '\\') {
            given += i + 1;
            size -= i + 1;
            break;
        }
    size = min_size(size, STILL_NAME_BYTES);
    memcpy(name, given, size);
    name[size] = 0;
    for (const char *next = name; *next;) {
        const size_t at = (size_t)(next - name);
        if (!is_harmless(utf8_next(&next)))
            memset(name + at, '_', (size_t)(next - name) - at);
    }
}

size_t text_start_length(const char *text, size_t most)
{
    size_t length = min_size(strlen(text), most);
    while (length && ((unsigned char)text[length] & 0xC0) == 0x80)
        length--;
    return length;
}
