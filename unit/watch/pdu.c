#include "unit/watch/pdu.h"

#include <string.h>
#include <uchar.h>

#include "codec/utf8.h"

enum { MOST_DIGITS = 20, MOST_OCTETS = 140, MOST_SEPTETS = 160, ESCAPE = 0x1B };

/* Returns how many septets it takes, or 0 if it has none. */
static int to_septets(int32_t code, uint8_t *septets)
{
    static const char16_t basic[] = u"@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\0ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
                                    u"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
    static const char16_t extended[] = u"\f^{}\\[~]|€";
    static const uint8_t extensions[] = {0x0A, 0x14, 0x28, 0x29, 0x2F, 0x3C, 0x3D, 0x3E, 0x40, 0x65};
    _Static_assert(COUNT(basic) == 129, "one for each septet");
    for (int i = 0; i < 128; i++)
        if (basic[i] == code) {
            septets[0] = (uint8_t)i;
            return 1;
        }
    for (int i = 0; i < COUNT(extensions); i++)
        if (extended[i] == code) {
            septets[0] = ESCAPE;
            septets[1] = extensions[i];
            return 2;
        }
    return 0;
}

static bool write_text(const char *text, buffer *hex, still_error *error)
{
    uint8_t septets[MOST_SEPTETS + 2] = {0};
    buffer wide = {0};
    int count = 0;
    bool plain = true, valid = true;
    while (*text) {
        const int32_t code = utf8_next(&text);
        const int taken = to_septets(code, septets + min_int(count, MOST_SEPTETS));
        count += taken;
        plain &= taken > 0;
        valid &= code >= 0;
        if (code > 0xFFFF)
            buffer_printf(&wide, "%04X%04X", 0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FF));
        else
            buffer_printf(&wide, "%04X", code);
    }
    const bool fits = plain ? count <= MOST_SEPTETS : wide.size / 2 <= MOST_OCTETS;
    /* The coding, four days' validity, and the length. */
    buffer_printf(hex, "%02XAA%02X%s", plain ? 0 : 8, plain ? count : (int)wide.size / 2,
                  plain ? "" : buffer_text(&wide));
    for (int bit = 0; plain && fits && bit < 7 * count; bit += 8)
        buffer_printf(hex, "%02X",
                      (septets[bit / 7] >> bit % 7 | septets[bit / 7 + 1] << (7 - bit % 7)) & 0xFF);
    buffer_free(&wide);
    return (valid || FAIL(error, "the text is not UTF-8")) &&
           (fits ||
            FAIL(error,
                 "the text is too long: one message holds 160 Latin characters, or 70 of other scripts"));
}

bool pdu_write(const char *number, const char *text, buffer *hex, still_error *error)
{
    char digits[MOST_DIGITS + 1];
    int count = 0;
    const char *next = number + (*number == '+');
    for (; *next && count < MOST_DIGITS && strchr("0123456789 -", *next); next++)
        if (*next >= '0')
            digits[count++] = *next;
    if (*next || count < 3)
        return FAIL(error,
                    "'%.40s' is no telephone number: it has 3 to %d digits, with + before a country code",
                    number, MOST_DIGITS);
    digits[count] = 'F';
    buffer_printf(hex, "001100%02X%s", count, *number == '+' ? "91" : "81");
    for (int i = 0; i < count; i += 2)
        buffer_printf(hex, "%c%c", digits[i + 1], digits[i]);
    buffer_printf(hex, "00");
    return write_text(text, hex, error) && (!hex->failed || out_of_memory(error));
}
