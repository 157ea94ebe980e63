#include "codec/any/header.h"

#include "codec/checksum.h"
#include "codec/random.h"

enum { FIELD_BYTES = 11, CRC_BITS = 8 * (CONVOLUTIONAL_BYTES - FIELD_BYTES) };

typedef struct {
    uint8_t bytes[CONVOLUTIONAL_BYTES];
    int at;
} bit_string;

static void put(bit_string *s, uint64_t value, int count)
{
    for (; count--; s->at++)
        s->bytes[s->at / 8] |= (uint8_t)((value >> count & 1) << (7 - s->at % 8));
}

static uint64_t get_long(bit_string *s, int count)
{
    uint64_t value = 0;
    for (; count--; s->at++)
        value = value << 1 | ((unsigned)s->bytes[s->at / 8] >> (7 - s->at % 8) & 1U);
    return value;
}

static uint32_t get(bit_string *s, int count)
{
    return (uint32_t)get_long(s, count);
}

/* The version is not sent, but counts in the CRC: the header of any other version fails it. */
static uint32_t crc_of(const bit_string *s)
{
    return checksum_more(checksum(&(uint8_t){ANY_VERSION}, 1), s->bytes, FIELD_BYTES) % (1U << CRC_BITS);
}

/* Two headers share most of their fields. This makes all their bits differ, so that a burst of one item
 * does not pass for a burst of another. Doing it again undoes it. */
static void whiten(bit_string *s, uint32_t crc)
{
    rng r = {.state = crc};
    for (int i = 0; i < FIELD_BYTES; i++)
        s->bytes[i] ^= (uint8_t)rng_below(&r, 256);
}

void any_header_encode(const any_header *h, uint8_t bits[CONVOLUTIONAL_BITS])
{
    bit_string s = {0};
    put(&s, h->id, ANY_ID_BITS);
    put(&s, (uint32_t)h->last, 14);
    if (any_is_ack(h->last)) {
        put(&s, h->kept, 1);
        put(&s, h->checksum, 32);
        put(&s, (uint32_t)h->progress, 10);
    } else {
        put(&s, (uint32_t)h->length, 18);
        put(&s, h->preview_label, PREVIEW_LABEL_BITS);
        put(&s, h->in_session, 1);
    }
    s.at = 8 * FIELD_BYTES;
    const uint32_t crc = crc_of(&s);
    put(&s, crc, CRC_BITS);
    whiten(&s, crc);
    convolutional_encode(s.bytes, bits);
}

bool any_header_decode(const float llrs[CONVOLUTIONAL_BITS], any_header *h)
{
    bit_string s = {.at = 8 * FIELD_BYTES};
    convolutional_decode(llrs, s.bytes);
    const uint32_t crc = get(&s, CRC_BITS);
    whiten(&s, crc);
    if (crc != crc_of(&s))
        return false;
    s.at = 0;
    *h = (any_header){.id = get(&s, ANY_ID_BITS)};
    h->last = (int)get(&s, 14);
    if (any_is_ack(h->last)) {
        h->kept = get(&s, 1);
        h->checksum = get(&s, 32);
        h->progress = (int)get(&s, 10);
        return true;
    }
    h->length = get(&s, 18);
    h->preview_label = get_long(&s, PREVIEW_LABEL_BITS);
    h->in_session = get(&s, 1);
    return h->length > 0;
}
