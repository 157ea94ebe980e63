#include "codec/fast/message.h"

#include <string.h>

#include "codec/checksum.h"
#include "codec/fast/lossy.h"
#include "codec/fast/lossless.h"
#include "codec/utf8.h"

enum { LOSSY = 0x80, COLOUR = 0x40, SIZED = 0x20, CAPTION = 0x10, PREVIEW = 0x08, BITS = 0x07 };
enum { FLAGS_AT = 4, PREVIEW_FROM_BYTES = 2000, PREVIEW_SHARE = 16, PREVIEW_MOST_BYTES = 4000 };

static bool printable(int32_t code)
{
    return code >= ' ' && (code < 0x7F || code >= 0xA0);
}

bool caption_check(const char *caption, still_error *error)
{
    if (caption && strlen(caption) > STILL_CAPTION_BYTES)
        return FAIL(error, "the caption has %zu bytes; the limit is %d", strlen(caption),
                    STILL_CAPTION_BYTES);
    while (caption && *caption)
        if (!printable(utf8_next(&caption)))
            return FAIL(error, "the caption must be one line of UTF-8");
    return true;
}

/* Of all that follows it and, where they are exact, of the levels too. */
static uint32_t checksum_of(const uint8_t *message, size_t length, const still_picture *picture)
{
    const uint32_t sum = checksum(message + FLAGS_AT, length - FLAGS_AT);
    return message[FLAGS_AT] & LOSSY ? sum : checksum_more(sum, picture->levels, picture_size(picture));
}

uint32_t message_checksum(const uint8_t *message)
{
    return big_endian(message, 4);
}

bool message_is_lossy(const uint8_t *message)
{
    return message[FLAGS_AT] & LOSSY;
}

static void write_head(const still_picture *p, const char *caption, unsigned flags, buffer *out)
{
    const size_t letters = caption ? strlen(caption) : 0;
    flags |= (p->channels == 3 ? COLOUR : 0U) | (letters ? CAPTION : 0U) | (unsigned)(p->bits - 1) |
             (p->width != STILL_CLASSIC_SIDE || p->height != STILL_CLASSIC_SIDE ? SIZED : 0U);
    buffer_free(out);
    buffer_add_big_endian(out, 0, 4);
    buffer_add_byte(out, flags);
    if (flags & SIZED)
        buffer_add_big_endian(out, (uint32_t)(p->width - 1) << 12 | (uint32_t)(p->height - 1), 3);
    if (letters) {
        buffer_add_byte(out, (unsigned)letters);
        buffer_add(out, caption, letters);
    }
}

/* AV1 shows nothing until all of it has come, so a long one has a small copy in front. */
static bool write_lossy(const still_picture *picture, const char *caption, size_t most, bool preview,
                        buffer *out, still_error *error)
{
    buffer part = {0};
    write_head(picture, caption, LOSSY | (preview ? PREVIEW : 0), out);
    bool fine = !preview ||
                lossy_encode(picture, min_size(most / PREVIEW_SHARE, PREVIEW_MOST_BYTES), true, &part, error);
    if (preview) {
        buffer_add_big_endian(out, (uint32_t)part.size, 2);
        buffer_add(out, part.bytes, part.size);
    }
    fine = fine && lossy_encode(picture, most - min_size(most, out->size), false, &part, error);
    buffer_add(out, part.bytes, part.size);
    buffer_free(&part);
    return fine;
}

bool message_write(const still_picture *picture, const char *caption, size_t most, message_kind kind,
                   buffer *out, still_error *error)
{
    const bool lossy = kind != MESSAGE_EXACT, preview = kind == MESSAGE_FITTED && most >= PREVIEW_FROM_BYTES;
    const bool too_large = picture_size(picture) > LOSSLESS_MOST_SAMPLES;
    if (!caption_check(caption, error))
        return false;
    if (max_int(picture->width, picture->height) > MESSAGE_MOST_SIDE)
        return FAIL(error, "the limit is %d pixels a side", MESSAGE_MOST_SIDE);
    if (too_large && !lossy)
        return FAIL(error, "an exact picture is at most 1024x1024 in grey or a third of that in colour; a "
                           "larger one needs a time limit (--seconds)");
    write_head(picture, caption, 0, out);
    if (!too_large && !lossless_encode(picture, most, out, error))
        return false;
    if (lossy && (too_large || out->size > most) && !write_lossy(picture, caption, most, preview, out, error))
        return false;
    if (out->failed)
        return FAIL(error, "out of memory");
    const uint32_t sum = checksum_of(out->bytes, out->size, picture);
    for (int i = 0; i < 4; i++)
        out->bytes[i] = (uint8_t)(sum >> (24 - 8 * i));
    return true;
}

static void take_caption(const uint8_t *bytes, size_t count, char *caption)
{
    memcpy(caption, bytes, count);
    caption[count] = 0;
    for (const char *next = caption; *next;) {
        const size_t at = (size_t)(next - caption);
        if (!printable(utf8_next(&next)))
            memset(caption + at, '?', (size_t)(next - caption) - at);
    }
}

static bool read_head(message_reader *r, const uint8_t *bytes, size_t known)
{
    if (known <= FLAGS_AT)
        return false;
    const unsigned flags = bytes[FLAGS_AT];
    const size_t caption_at = FLAGS_AT + 1 + (flags & SIZED ? 3 : 0);
    if (known <= caption_at)
        return false;
    const size_t letters = flags & CAPTION ? bytes[caption_at] : 0;
    r->preview_at = caption_at + (flags & CAPTION ? 1 + letters : 0) + (flags & PREVIEW ? 2 : 0);
    const uint32_t sides = flags & SIZED ? big_endian(bytes + FLAGS_AT + 1, 3) : 0x07F07F;
    const still_shape shape = {(int)(sides >> 12) + 1, (int)(sides & 0xFFF) + 1, flags & COLOUR ? 3 : 1,
                               (int)(flags & BITS) + 1};
    r->lossy = flags & LOSSY;
    if (known < r->preview_at || letters > STILL_CAPTION_BYTES ||
        max_int(shape.width, shape.height) > MESSAGE_MOST_SIDE ||
        (!r->lossy && shape.width * shape.height * shape.channels > LOSSLESS_MOST_SAMPLES) ||
        !(r->picture = still_picture_create(shape, NULL)))
        return false;
    take_caption(bytes + caption_at + 1, letters, r->caption);
    r->body_at = r->preview_at + (flags & PREVIEW ? big_endian(bytes + r->preview_at - 2, 2) : 0);
    r->guessed_pixels = (long)shape.width * shape.height;
    memset(r->picture->levels, picture_white(r->picture) / 2, picture_size(r->picture));
    r->decoder = r->lossy ? NULL : lossless_create(r->picture, NULL);
    return true;
}

void message_read(message_reader *r, const uint8_t *bytes, size_t known, size_t length, long most)
{
    if ((!r->picture && !read_head(r, bytes, known)) || known < r->body_at)
        return;
    const bool whole = known == length;
    if (r->decoder) {
        r->behind = !lossless_decode(r->decoder, bytes + r->body_at, known - r->body_at, whole, most);
        if (!r->behind)
            r->guessed_pixels = lossless_fill_in(r->decoder);
    } else if (r->lossy && whole && lossy_decode(bytes + r->body_at, known - r->body_at, r->picture)) {
        r->guessed_pixels = 0;
    } else if (r->lossy && !r->previewed) {
        lossy_decode(bytes + r->preview_at, r->body_at - r->preview_at, r->picture);
        r->previewed = true;
    }
    r->verified =
        whole && !r->guessed_pixels && checksum_of(bytes, length, r->picture) == message_checksum(bytes);
}

void message_reader_clear(message_reader *r)
{
    lossless_destroy(r->decoder);
    still_picture_destroy(r->picture);
    *r = (message_reader){0};
}
