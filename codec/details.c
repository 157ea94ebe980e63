#include "codec/details.h"

#include <math.h>
#include <string.h>

#include "codec/caption.h"
#include "codec/plain_text.h"

typedef enum {
    FIELD_END,
    FIELD_NAME,
    FIELD_CAPTION,
    FIELD_NUMBER,
    FIELD_TIME,
    FIELD_POSITION,
    FIELD_CALLSIGN,
    FIELD_LIVE,
    FIELD_SIZE_MARK,
} field;
enum { FIELD_HEAD = 3 };
#define STEPS_A_DEGREE 1e7

static void add_head(buffer *out, field tag, size_t size)
{
    buffer_add_byte(out, tag);
    buffer_add_big_endian(out, (uint32_t)size, 2);
}

static void add_text(buffer *out, field tag, const char *text)
{
    if (!*text)
        return;
    add_head(out, tag, strlen(text));
    buffer_add(out, text, strlen(text));
}

void details_write(const details *d, buffer *out)
{
    add_text(out, FIELD_NAME, d->name);
    add_text(out, FIELD_CAPTION, d->caption);
    if (d->of > 1) {
        add_head(out, FIELD_NUMBER, 4);
        buffer_add_big_endian(out, (uint32_t)d->number, 2);
        buffer_add_big_endian(out, (uint32_t)d->of, 2);
    }
    add_text(out, FIELD_TIME, d->place.time);
    if (d->place.has_position) {
        add_head(out, FIELD_POSITION, 8);
        buffer_add_big_endian(
            out, (uint32_t)llround((clamp(d->place.latitude, -90, 90) + 90) * STEPS_A_DEGREE), 4);
        buffer_add_big_endian(
            out, (uint32_t)llround((clamp(d->place.longitude, -180, 180) + 180) * STEPS_A_DEGREE), 4);
    }
    add_text(out, FIELD_CALLSIGN, d->callsign);
    if (d->is_live)
        add_head(out, FIELD_LIVE, 0);
    if (d->size.photograph) {
        add_head(out, FIELD_SIZE_MARK, 4);
        buffer_add_big_endian(out, size_mark_pack(d->size), 4);
    }
    buffer_add_byte(out, FIELD_END);
}

/* A 0 stands for a digit. */
static bool is_time(const uint8_t *value, size_t size)
{
    static const char pattern[] = "0000-00-00T00:00:00+00:00";
    if (size != strlen(pattern) && size != strlen(pattern) - strlen("+00:00"))
        return false;
    for (size_t i = 0; i < size; i++) {
        const bool is_digit = value[i] >= '0' && value[i] <= '9';
        const bool is_sign = pattern[i] == '+' && value[i] == '-';
        if (pattern[i] == '0' ? !is_digit : value[i] != (uint8_t)pattern[i] && !is_sign)
            return false;
    }
    return true;
}

static void take_number(const uint8_t *value, details *d)
{
    const int number = (int)big_endian(value, 2), of = (int)big_endian(value + 2, 2);
    if (number < 1 || number > of)
        return;
    d->number = number;
    d->of = of;
}

static void take_position(const uint8_t *value, still_place *place)
{
    place->latitude = big_endian(value, 4) / STEPS_A_DEGREE - 90;
    place->longitude = big_endian(value + 4, 4) / STEPS_A_DEGREE - 180;
    place->has_position = place->latitude <= 90 && place->longitude <= 180;
}

static void copy_text(char *to, const uint8_t *value, size_t size)
{
    memcpy(to, value, size);
    to[size] = 0;
}

/* A field that is not known, or makes no sense, is passed over. */
static void take_field(unsigned tag, const uint8_t *value, size_t size, details *d)
{
    if (tag == FIELD_NAME) {
        name_clean((const char *)value, size, d->name);
    } else if (tag == FIELD_CAPTION && size < sizeof d->caption) {
        copy_text(d->caption, value, size);
        caption_clean(d->caption);
    } else if (tag == FIELD_NUMBER && size == 4) {
        take_number(value, d);
    } else if (tag == FIELD_TIME && is_time(value, size)) {
        copy_text(d->place.time, value, size);
    } else if (tag == FIELD_POSITION && size == 8) {
        take_position(value, &d->place);
    } else if (tag == FIELD_CALLSIGN && size < sizeof d->callsign) {
        copy_text(d->callsign, value, size);
        if (!sstv_callsign_check(d->callsign, NULL))
            d->callsign[0] = 0;
    } else if (tag == FIELD_LIVE) {
        d->is_live = true;
    } else if (tag == FIELD_SIZE_MARK && size == 4) {
        d->size = size_mark_unpack(big_endian(value, 4));
    }
}

size_t details_read(const uint8_t *bytes, size_t size, details *d)
{
    for (size_t at = 0; at < size;) {
        if (bytes[at] == FIELD_END)
            return at + 1;
        if (size - at < FIELD_HEAD)
            return 0;
        const size_t length = big_endian(bytes + at + 1, 2);
        if (length > size - at - FIELD_HEAD)
            return 0;
        take_field(bytes[at], bytes + at + FIELD_HEAD, length, d);
        at += FIELD_HEAD + length;
    }
    return 0;
}
