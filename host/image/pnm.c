/* The Netpbm family: PBM, PGM and PPM as text (P1 to P3) or binary (P4 to P6), and PAM (P7). */
#include "host/image/formats.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const uint8_t *at, *end;
    int kind;
    int64_t width, height, depth, white;
} parser;

static void skip_blanks(parser *p)
{
    for (bool comment = false; p->at < p->end; p->at++) {
        comment = *p->at == '#' || (comment && *p->at != '\n' && *p->at != '\r');
        if (!comment && !isspace(*p->at))
            return;
    }
}

/* -1 if there is none. */
static int64_t number(parser *p, int most_digits)
{
    skip_blanks(p);
    int64_t value = -1;
    for (; most_digits-- && p->at < p->end && isdigit(*p->at); p->at++)
        value = (value < 0 ? 0 : value * 10) + (*p->at - '0');
    return value;
}

static bool keyword(parser *p, const char *word)
{
    const size_t length = strlen(word);
    if ((size_t)(p->end - p->at) < length || memcmp(p->at, word, length) != 0)
        return false;
    p->at += length;
    return true;
}

static void read_pam_header(parser *p)
{
    for (skip_blanks(p); p->at < p->end && !keyword(p, "ENDHDR"); skip_blanks(p)) {
        int64_t *value = keyword(p, "WIDTH")    ? &p->width
                         : keyword(p, "HEIGHT") ? &p->height
                         : keyword(p, "DEPTH")  ? &p->depth
                         : keyword(p, "MAXVAL") ? &p->white
                                                : NULL;
        if (value)
            *value = number(p, 15);
        while (p->at < p->end && *p->at != '\n')
            p->at++;
    }
}

static bool read_header(parser *p, still_error *error)
{
    if (p->kind == 7) {
        read_pam_header(p);
    } else {
        p->width = number(p, 15);
        p->height = number(p, 15);
        p->white = p->kind % 3 == 1 ? 1 : number(p, 15);
        p->depth = p->kind % 3 ? 1 : 3;
    }
    if (p->width < 0 || p->height < 0 || p->white < 1 || p->white > UINT16_MAX || p->depth < 1 ||
        p->depth > 4)
        return FAIL(error, "damaged PNM: its header has no valid size and maximum");
    if (!picture_size_allowed(p->width, p->height, error))
        return false;
    const int64_t row =
        p->kind == 4 ? (p->width + 7) / 8 : p->width * p->depth * (p->kind > 4 && p->white > 255 ? 2 : 1);
    const int64_t spare = (p->end - p->at) - row * p->height;
    if (spare < 1)
        return FAIL(error, "damaged PNM: the file is cut short");
    /* One blank ends the header; a file written on Windows may have two. */
    p->at += spare == 2 && p->at[0] == '\r' && p->at[1] == '\n' ? 2 : 1;
    return true;
}

/* The header has been checked against the length of a binary file. */
static int64_t next_sample(parser *p, int x)
{
    if (p->kind == 1) {
        const int64_t black = number(p, 1);
        return black < 0 ? -1 : !black;
    }
    if (p->kind <= 3)
        return number(p, 15);
    if (p->kind == 4) {
        const int black = *p->at >> (7 - x % 8) & 1;
        p->at += x % 8 == 7 || x == p->width - 1;
        return !black;
    }
    const int64_t first = *p->at++;
    return p->white > 255 ? first << 8 | *p->at++ : first;
}

bool read_pnm(decoding *d)
{
    parser p = {.at = d->bytes + 2,
                .end = d->bytes + d->size,
                .kind = d->bytes[1] - '0',
                .width = -1,
                .height = -1,
                .depth = -1,
                .white = -1};
    if (!read_header(&p, d->error) || !decoding_begin(d, p.width, p.height))
        return false;
    for (int y = 0; y < p.height; y++) {
        for (int x = 0; x < p.width; x++) {
            uint8_t s[4] = {255, 255, 255, 255};
            for (int c = 0; c < p.depth; c++) {
                const int64_t sample = next_sample(&p, x);
                if (sample < 0 || sample > p.white)
                    return FAIL(d->error, "damaged PNM: row %d %s", y + 1,
                                sample < 0 ? "is cut short" : "has a level above the maximum");
                s[c] = level_to_byte((unsigned)sample, (unsigned)p.white);
            }
            const uint8_t grey[4] = {s[0], s[0], s[0], s[1]};
            memcpy(d->row + 4 * (size_t)x, p.depth <= 2 ? grey : s, 4);
        }
        decoding_put(d, d->row, (int)p.width, 0, 1, y);
    }
    return true;
}

void write_pnm(const still_picture *picture, buffer *out)
{
    buffer_printf(out, "P%d\n%d %d\n%d\n", picture->channels == 3 ? 6 : 5, picture->width, picture->height,
                  picture_white(picture));
    buffer_add(out, picture->levels, picture_size(picture));
}
