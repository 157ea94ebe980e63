#include "codec/any/header.h"

#include "codec/header_word.h"

/* The version is not sent, but counts in the CRC: the header of any other version fails it. */
static const header_form form = {.bytes = ANY_HEADER_BYTES, .crc_bits = 24, .salt = ANY_VERSION};

static uint32_t get(header_word *s, int count)
{
    return (uint32_t)header_word_get(s, count);
}

void any_header_encode(const part_header *h, uint8_t bits[ANY_HEADER_BITS])
{
    header_word s = {0};
    header_word_put(&s, h->id, ANY_ID_BITS);
    header_word_put(&s, h->last, 14);
    if (h->is_ack) {
        header_word_put(&s, h->kept, 1);
        header_word_put(&s, h->checksum, 32);
        header_word_put(&s, (uint32_t)h->progress, 10);
    } else {
        header_word_put(&s, (uint32_t)h->length, 18);
        header_word_put(&s, h->preview_label, PREVIEW_LABEL_BITS);
        header_word_put(&s, h->role != PART_ONE_WAY, 1);
    }
    header_word_encode(&s, form, bits);
}

header_result any_header_decode(const float llrs[ANY_HEADER_BITS], part_header *h)
{
    header_word s;
    if (!header_word_decode(&s, form, llrs))
        return HEADER_UNREAD;
    *h = (part_header){.version = ANY_VERSION, .id = get(&s, ANY_ID_BITS)};
    h->last = get(&s, 14);
    h->is_ack = any_is_ack((int)h->last);
    if (h->is_ack) {
        h->kept = get(&s, 1);
        h->checksum = get(&s, 32);
        h->progress = (int)get(&s, 10);
        return HEADER_READ;
    }
    h->length = get(&s, 18);
    h->number = h->of = 1;
    h->has_preview = true;
    h->preview_label = header_word_get(&s, PREVIEW_LABEL_BITS);
    h->role = get(&s, 1) ? PART_ENDS_TURN : PART_ONE_WAY;
    return h->length > 0 ? HEADER_READ : HEADER_UNREAD;
}
