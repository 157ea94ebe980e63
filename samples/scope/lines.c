#include "lines.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD };

static bool is_continuation(unsigned char byte)
{
    return (byte & 0xC0) == 0x80;
}

static long take(line_reader *r, int bytes, long character)
{
    r->waiting -= bytes;
    memmove(r->ahead, r->ahead + bytes, (size_t)r->waiting);
    const bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
    return is_surrogate || character > 0x10FFFF ? REPLACEMENT : character;
}

/* A byte that begins no character of UTF-8 is taken as Latin-1. */
static long next_of_bytes(line_reader *r)
{
    static const long least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char first = r->ahead[0];
    const int length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : first >= 0xC0 ? 2 : 1;
    long character = first & 0xFF >> (length + 1);
    int count = 1;
    while (count < length && count < r->waiting && is_continuation(r->ahead[count]))
        character = character << 6 | (r->ahead[count++] & 0x3F);
    return length > 1 && count == length && character >= least[length] ? take(r, length, character)
                                                                       : take(r, 1, first);
}

static long next_character(line_reader *r)
{
    for (int byte; r->waiting < (int)sizeof r->ahead && (byte = getc(r->file)) != EOF;)
        r->ahead[r->waiting++] = (unsigned char)byte;
    const long first = r->ahead[0], second = r->ahead[1];
    if (r->encoding == UNKNOWN && r->waiting > 1)
        r->encoding = (first == 0xFF && second == 0xFE) || !second  ? UTF16_LITTLE
                      : (first == 0xFE && second == 0xFF) || !first ? UTF16_BIG
                                                                    : BYTES;
    if (r->encoding != UTF16_LITTLE && r->encoding != UTF16_BIG)
        return r->waiting ? next_of_bytes(r) : EOF;
    return r->waiting < 2 ? EOF
                          : take(r, 2, r->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first);
}

static long as_ascii(long character)
{
    static const long zeros[] = {0x660, 0x6F0, 0x966, 0xE50}; /* Arabic, Persian, Devanagari and Thai */
    for (size_t i = 0; i < sizeof zeros / sizeof *zeros; i++)
        if (character >= zeros[i] && character <= zeros[i] + 9)
            return '0' + character - zeros[i];
    if (character >= 0xFF01 && character <= 0xFF5E)
        return '!' + character - 0xFF01;
    if (character >= 0x80 && character < 0xA0) /* which a terminal would obey */
        return '?';
    return character == 0x2212 ? '-' : character == 0x3000 || character == 0xA0 ? ' ' : character;
}

static int put_utf8(char *to, long character)
{
    const int length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (int i = length - 1; i > 0; i--, character >>= 6)
        to[i] = (char)(0x80 | (character & 0x3F));
    to[0] = (char)(length > 1 ? (0xFF00 >> length & 0xFF) | character : character);
    return length;
}

bool read_line(line_reader *reader, char line[MOST_LINE])
{
    int length = 0;
    long c = 0;
    while (length < LONGEST_LINE && (c = next_character(reader)) != EOF) {
        if (!c || c == BYTE_ORDER_MARK)
            continue;
        const long before = reader->last;
        reader->last = c;
        if (c == '\r' || (c == '\n' && before != '\r'))
            break;
        if (c != '\n')
            length += put_utf8(line + length, as_ascii(c));
    }
    line[length] = 0;
    return length || c != EOF;
}

void copy_text(char *to, size_t size, const char *from)
{
    size_t length = strlen(from) < size ? strlen(from) : size - 1;
    while (length && is_continuation((unsigned char)from[length]))
        length--;
    memcpy(to, from, length);
    to[length] = 0;
}
