#include "codec/picture/message.h"

#include <string.h>

#include "codec/checksum.h"
#include "codec/picture/lossless.h"
#include "codec/picture/lossy.h"
#include "codec/plain_text.h"

enum { LOSSY = 0x80, COLOUR = 0x40, SIZED = 0x20, CAPTION = 0x10, THUMBNAIL = 0x08, BITS = 0x07 };
enum { FLAGS_AT = 4 };
/* What a caption has beyond its field opens the thumbnail, as a unit of AV1 padding, which decoders pass
 * over: this byte, and the length in two bytes of seven bits, the low ones first. The other details follow it
 * there, after a zero, at which release 1.1.0 takes the caption to end. */
enum { PADDING = 0x7A, PADDING_HEAD = 3 };
/* The top of a lossy picture is drawn anew after each such share of its bytes; less often if it is large. */
enum { DRAWINGS = 16, DRAWN_PIXELS = 4000000 };

/* The checksum covers all of the message that follows it. It also covers the levels, if they are exact. */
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

still_shape message_shape(const uint8_t *message)
{
    const unsigned flags = message[FLAGS_AT];
    const uint32_t sides = flags & SIZED ? big_endian(message + FLAGS_AT + 1, 3) : 0x07F07F;
    return (still_shape){.width = (int)(sides >> 12) + 1,
                         .height = (int)(sides & 0xFFF) + 1,
                         .channels = flags & COLOUR ? 3 : 1,
                         .bits = (int)(flags & BITS) + 1};
}

static bool is_sized(still_shape s)
{
    return s.width != STILL_CLASSIC_SIDE || s.height != STILL_CLASSIC_SIDE;
}

static void write_padding(const details *d, size_t letters, buffer *padding)
{
    details others = *d;
    others.caption[0] = 0;
    buffer written = {0};
    details_write(&others, &written);
    buffer_printf(padding, "%s", d->caption + letters);
    if (written.size > 1) {
        buffer_add_byte(padding, 0);
        buffer_add(padding, written.bytes, written.size);
    }
    padding->failed |= written.failed;
    buffer_free(&written);
}

/* All up to the thumbnail's own bytes, of which there are so many. */
static void write_head(still_shape s, const details *d, bool lossy, size_t thumbnail, buffer *out)
{
    const size_t letters = text_start_length(d->caption, STILL_CAPTION_BYTES);
    buffer padding = {0};
    write_padding(d, letters, &padding);
    const size_t rest = padding.size;
    thumbnail += rest ? PADDING_HEAD + rest : 0;
    buffer_free(out);
    buffer_add_big_endian(out, 0, 4);
    buffer_add_byte(out, (lossy ? LOSSY : 0U) | (s.channels == 3 ? COLOUR : 0U) | (is_sized(s) ? SIZED : 0U) |
                             (letters ? CAPTION : 0U) | (thumbnail ? THUMBNAIL : 0U) |
                             (unsigned)(s.bits - 1));
    if (is_sized(s))
        buffer_add_big_endian(out, (uint32_t)(s.width - 1) << 12 | (uint32_t)(s.height - 1), 3);
    if (letters) {
        buffer_add_byte(out, (unsigned)letters);
        buffer_add(out, d->caption, letters);
    }
    if (thumbnail)
        buffer_add_big_endian(out, (uint32_t)thumbnail, 2);
    if (rest) {
        buffer_add(out, (uint8_t[]){PADDING, (uint8_t)(rest | 0x80), (uint8_t)(rest >> 7)}, PADDING_HEAD);
        buffer_add(out, padding.bytes, rest);
    }
    out->failed |= padding.failed;
    buffer_free(&padding);
}

bool message_write(const still_picture *picture, const details *d, coding_limits limits, coded_picture *kept,
                   buffer *out, still_error *error)
{
    if (max_int(picture->width, picture->height) > MESSAGE_MOST_SIDE)
        return FAIL(error, "the limit is %d pixels a side", MESSAGE_MOST_SIDE);
    write_head(limits.resize ? (still_shape){.width = 1, .height = 1, .channels = 1, .bits = 1}
                             : picture_shape(picture),
               d, false, 0, out);
    limits.room -= min_size(limits.room, out->size);
    coded_picture own = {0}, *c = kept ? kept : &own;
    if (!coded_picture_make(c, picture, limits, error))
        return false;
    const size_t thumbnail = coded_picture_thumbnail_size(c, limits);
    write_head(c->shape, d, c->lossy, thumbnail, out);
    if (thumbnail)
        buffer_add(out, c->thumbnail.bytes, thumbnail);
    buffer_add(out, c->body.bytes, c->body.size);
    coded_picture_clear(&own);
    if (out->failed)
        return out_of_memory(error);
    const uint32_t sum = checksum_of(out->bytes, out->size, picture);
    for (int i = 0; i < 4; i++)
        out->bytes[i] = (uint8_t)(sum >> (24 - 8 * i));
    return true;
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
    r->thumbnail_at = caption_at + (flags & CAPTION ? 1 + letters : 0) + (flags & THUMBNAIL ? 2 : 0);
    const still_shape shape = message_shape(bytes);
    r->lossy = flags & LOSSY;
    if (known < r->thumbnail_at || letters > STILL_CAPTION_BYTES ||
        max_int(shape.width, shape.height) > MESSAGE_MOST_SIDE ||
        (!r->lossy && shape.width * shape.height * shape.channels > LOSSLESS_MOST_SAMPLES) ||
        !(r->picture = still_picture_create(shape, NULL)))
        return false;
    memcpy(r->details.caption, bytes + caption_at + 1, letters);
    caption_clean(r->details.caption);
    r->body_at = r->thumbnail_at + (flags & THUMBNAIL ? big_endian(bytes + r->thumbnail_at - 2, 2) : 0);
    r->guessed_pixels = (long)shape.width * shape.height;
    memset(r->picture->levels, picture_white(r->picture) / 2, picture_size(r->picture));
    r->decoder = r->lossy ? NULL : lossless_create(r->picture, NULL);
    return true;
}

static void read_padding(details *d, const uint8_t *padding, size_t size)
{
    const uint8_t *zero = memchr(padding, 0, size);
    const size_t letters = zero ? (size_t)(zero - padding) : size, start = strlen(d->caption);
    memcpy(d->caption + start, padding, min_size(letters, STILL_WHOLE_CAPTION_BYTES - start));
    caption_clean(d->caption);
    if (zero)
        details_read(zero + 1, size - letters - 1, d);
}

static void read_thumbnail(message_reader *r, const uint8_t *bytes, bool whole)
{
    const uint8_t *field = bytes + r->thumbnail_at;
    const size_t size = r->body_at - r->thumbnail_at;
    if (size >= PADDING_HEAD && field[0] == PADDING) {
        const size_t rest = (field[1] & 0x7FU) | (size_t)field[2] << 7;
        read_padding(&r->details, field + PADDING_HEAD, min_size(rest, size - PADDING_HEAD));
    }
    if (r->lossy && !whole)
        r->has_image = lossy_decode(field, size, r->picture);
    r->past_thumbnail = true;
}

static void draw_start(message_reader *r, const uint8_t *body, size_t known, size_t length)
{
    const int drawings = clamp_int(DRAWN_PIXELS / (r->picture->width * r->picture->height), 1, DRAWINGS);
    if (known - r->drawn_to <= length / (size_t)drawings)
        return;
    r->drawn_to = known;
    if (lossy_decode_start(body, known, r->picture))
        r->has_image = true;
}

void message_read(message_reader *r, const uint8_t *bytes, size_t known, size_t length, long most)
{
    if ((!r->picture && !read_head(r, bytes, known)) || known < r->body_at)
        return;
    const bool whole = known == length;
    if (!r->past_thumbnail)
        read_thumbnail(r, bytes, whole);
    if (r->decoder) {
        r->behind = !lossless_decode(r->decoder, bytes + r->body_at, known - r->body_at, whole, most);
        if (!r->behind)
            r->guessed_pixels = lossless_fill_in(r->decoder);
    } else if (r->lossy && whole && lossy_decode(bytes + r->body_at, known - r->body_at, r->picture)) {
        r->guessed_pixels = 0;
    } else if (r->lossy && !whole) {
        draw_start(r, bytes + r->body_at, known - r->body_at, length - r->body_at);
    }
    if (r->guessed_pixels < (long)r->picture->width * r->picture->height)
        r->has_image = true;
    r->verified =
        whole && !r->guessed_pixels && checksum_of(bytes, length, r->picture) == message_checksum(bytes);
}

void message_reader_clear(message_reader *r)
{
    lossless_destroy(r->decoder);
    still_picture_destroy(r->picture);
    *r = (message_reader){0};
}
