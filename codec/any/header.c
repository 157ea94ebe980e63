#include "codec/any/header.h"

#include "codec/header_word.h"

/* The version is not sent, but counts in the CRC: the header of any other version fails it. */
static const header_form form = {.bytes = ANY_HEADER_BYTES, .crc_bits = 24, .salt = ANY_VERSION};

static uint32_t get(header_word *s, int count)
{
    return (uint32_t)header_word_get(s, count);
}

void any_header_encode(const any_header *h, uint8_t bits[ANY_HEADER_BITS])
{
    header_word s = {0};
    header_word_put(&s, h->id, ANY_ID_BITS);
    header_word_put(&s, (uint32_t)h->last, 14);
    if (any_is_ack(h->last)) {
        header_word_put(&s, h->kept, 1);
        header_word_put(&s, h->checksum, 32);
        header_word_put(&s, (uint32_t)h->progress, 10);
    } else {
        header_word_put(&s, (uint32_t)h->length, 18);
        header_word_put(&s, h->preview_label, PREVIEW_LABEL_BITS);
        header_word_put(&s, h->in_session, 1);
    }
    header_word_encode(&s, form, bits);
}

bool any_header_decode(const float llrs[ANY_HEADER_BITS], any_header *h)
{
    header_word s;
    if (!header_word_decode(&s, form, llrs))
        return false;
    *h = (any_header){.id = get(&s, ANY_ID_BITS)};
    h->last = (int)get(&s, 14);
    if (any_is_ack(h->last)) {
        h->kept = get(&s, 1);
        h->checksum = get(&s, 32);
        h->progress = (int)get(&s, 10);
        return true;
    }
    h->length = get(&s, 18);
    h->preview_label = header_word_get(&s, PREVIEW_LABEL_BITS);
    h->in_session = get(&s, 1);
    return h->length > 0;
}
