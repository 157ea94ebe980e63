/* BMP: OS/2 and Windows headers, 1 to 32 bits, palettes, bit fields and run lengths, either way up. */
#include "host/image/formats.h"

#include <stdlib.h>
#include <string.h>

enum { FILE_HEADER = 14, CORE_HEADER = 12, INFO_HEADER = 40, V3_HEADER = 56 };
enum { PLAIN = 0, RLE8 = 1, RLE4 = 2, BIT_FIELDS = 3, ALPHA_BIT_FIELDS = 6 };

typedef struct {
    int64_t width, height;
    bool top_down;
    uint32_t depth, compression, masks[4];
    size_t pixels_at;
    uint8_t palette[256][4];
} layout;

static uint32_t field(const decoding *d, size_t at, int count)
{
    return at + (size_t)count <= d->size ? little_endian(d->bytes + at, count) : 0;
}

static void read_colours(const decoding *d, uint32_t header, layout *l)
{
    const size_t entry = header == CORE_HEADER ? 3 : 4;
    for (size_t i = 0; i < 256; i++) {
        for (size_t c = 0; c < 3; c++)
            l->palette[i][c] = (uint8_t)field(d, FILE_HEADER + header + i * entry + 2 - c, 1);
        l->palette[i][3] = 255;
    }
    static const uint32_t plain16[4] = {0x7C00, 0x3E0, 0x1F}, plain24[4] = {0xFF0000, 0xFF00, 0xFF};
    memcpy(l->masks, l->depth == 16 ? plain16 : plain24, sizeof l->masks);
    if (l->compression == BIT_FIELDS || l->compression == ALPHA_BIT_FIELDS)
        for (size_t c = 0; c < (header >= V3_HEADER || l->compression == ALPHA_BIT_FIELDS ? 4U : 3U); c++)
            l->masks[c] = field(d, FILE_HEADER + INFO_HEADER + 4 * c, 4);
}

static bool read_layout(const decoding *d, layout *l)
{
    const uint32_t header = field(d, 14, 4);
    const bool core = header == CORE_HEADER;
    const int64_t height = core ? (int64_t)field(d, 20, 2) : (int32_t)field(d, 22, 4);
    l->width = core ? (int64_t)field(d, 18, 2) : (int32_t)field(d, 18, 4);
    l->height = llabs(height);
    l->top_down = height < 0;
    l->depth = field(d, core ? 24 : 28, 2);
    l->compression = header < 20 ? PLAIN : field(d, 30, 4);
    l->pixels_at = field(d, 10, 4);
    read_colours(d, header, l);
    const bool known_depth = l->depth == 24 || (l->depth && l->depth <= 32 && !(l->depth & (l->depth - 1)));
    if (!known_depth || (l->compression > BIT_FIELDS && l->compression != ALPHA_BIT_FIELDS)) {
        error_set(d->error, "a BMP of %u bits with compression %u cannot be read", l->depth, l->compression);
        error_advise(d->error, "convert it with: convert FILE picture.png");
        return false;
    }
    return picture_size_allowed(l->width, l->height, d->error);
}

static void unpack_pixel(const layout *l, const uint8_t *row, size_t x, uint8_t rgba[4])
{
    const size_t bit = x * l->depth;
    if (l->depth <= 8) {
        memcpy(rgba, l->palette[(row[bit / 8] >> (8 - l->depth - bit % 8)) & ((1 << l->depth) - 1)], 4);
        return;
    }
    const uint32_t value = little_endian(row + bit / 8, (int)l->depth / 8);
    for (int c = 0; c < 4; c++) {
        const uint64_t mask = l->masks[c];
        rgba[c] = (uint8_t)(mask ? ((value & mask) * 255 + mask / 2) / mask : c == 3 ? 255U : 0U);
    }
}

static void put_row(decoding *d, const layout *l, int y)
{
    decoding_put(d, d->row, (int)l->width, 0, 1, l->top_down ? y : (int)l->height - 1 - y);
}

static bool read_plain(decoding *d, const layout *l)
{
    const size_t used = ((size_t)l->width * l->depth + 7) / 8, stride = (used + 3) / 4 * 4;
    if (l->pixels_at + stride * (size_t)(l->height - 1) + used > d->size)
        return FAIL(d->error, "damaged BMP: the file is cut short");
    if (!decoding_begin(d, l->width, l->height))
        return false;
    for (int y = 0; y < l->height; y++) {
        for (size_t x = 0; x < (size_t)l->width; x++)
            unpack_pixel(l, d->bytes + l->pixels_at + (size_t)y * stride, x, d->row + 4 * x);
        put_row(d, l, y);
    }
    return true;
}

/* Pairs of (count, colour), or (0, code): 0 ends the row, 1 the picture, 2 moves, more gives that many
 * pixels. */
static bool read_runs(decoding *d, const layout *l)
{
    if (!decoding_begin(d, l->width, l->height))
        return false;
    const uint32_t per_byte = l->compression == RLE4 ? 2 : 1;
    int64_t x = 0, y = 0;
    for (size_t at = l->pixels_at; y < l->height;) {
        if (at + 2 > d->size)
            return FAIL(d->error, "damaged BMP: the file is cut short");
        const uint32_t run = field(d, at, 1), code = field(d, at + 1, 1);
        at += 2;
        if (!run && code == 1)
            break;
        if (!run && code <= 2) {
            x = code ? x + field(d, at, 1) : 0;
            y += code ? field(d, at + 1, 1) : 1;
            at += code;
            continue;
        }
        for (uint32_t i = 0; i < (run ? run : code) && x < l->width; i++, x++) {
            const uint32_t byte = run ? code : field(d, at + i / per_byte, 1);
            const uint32_t colour = per_byte == 1 ? byte : i % 2 ? byte & 15 : byte >> 4;
            memcpy(d->row, l->palette[colour], 4);
            decoding_put(d, d->row, 1, (int)x, 1, (int)(l->top_down ? y : l->height - 1 - y));
        }
        if (!run)
            at += (size_t)((code + 2 * per_byte - 1) / (2 * per_byte)) * 2;
    }
    return true;
}

bool read_bmp(decoding *d)
{
    layout l = {0};
    return read_layout(d, &l) &&
           (l.compression == RLE8 || l.compression == RLE4 ? read_runs(d, &l) : read_plain(d, &l));
}

void write_bmp(const still_picture *picture, buffer *out)
{
    const uint32_t channels = (uint32_t)picture->channels, greys = channels == 1 ? 256 : 0;
    const uint32_t used = (uint32_t)picture->width * channels, stride = (used + 3) / 4 * 4;
    const uint32_t pixels_at = FILE_HEADER + INFO_HEADER + 4 * greys,
                   size = stride * (uint32_t)picture->height;
    const uint32_t planes_and_depth = 1 | 8 * channels << 16, dots_a_metre = 2835; /* 72 an inch */
    const uint32_t header[] = {pixels_at + size,
                               0,
                               pixels_at,
                               INFO_HEADER,
                               (uint32_t)picture->width,
                               (uint32_t)picture->height,
                               planes_and_depth,
                               PLAIN,
                               size,
                               dots_a_metre,
                               dots_a_metre,
                               greys,
                               0};
    buffer_add(out, "BM", 2);
    for (int i = 0; i < COUNT(header); i++)
        buffer_add_little_endian(out, header[i], 4);
    for (uint32_t grey = 0; grey < greys; grey++)
        buffer_add_little_endian(out, grey * 0x010101, 4);
    for (int y = picture->height - 1; y >= 0; y--) {
        for (int x = 0; x < picture->width; x++)
            for (int c = picture->channels - 1; c >= 0; c--)
                buffer_add_byte(out, picture_at(picture, x, y)[c]);
        buffer_add_little_endian(out, 0, (int)(stride - used));
    }
}
