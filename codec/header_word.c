#include "codec/header_word.h"

#include "codec/checksum.h"
#include "codec/random.h"

void header_word_put(header_word *w, uint64_t value, int bits)
{
    for (; bits--; w->at++)
        w->bytes[w->at / 8] |= (uint8_t)((value >> bits & 1) << (7 - w->at % 8));
}

uint64_t header_word_get(header_word *w, int bits)
{
    uint64_t value = 0;
    for (; bits--; w->at++)
        value = value << 1 | ((unsigned)w->bytes[w->at / 8] >> (7 - w->at % 8) & 1U);
    return value;
}

static int field_bits(header_form form)
{
    return 8 * form.bytes - form.crc_bits;
}

/* The bits of the fields that are in that byte. */
static uint8_t field_mask(header_form form, int byte)
{
    return (uint8_t)(0xFF00 >> clamp_int(field_bits(form) - 8 * byte, 0, 8));
}

/* A last byte that the fields share with the CRC counts with zeros in the CRC's place. */
static uint32_t crc_of(const header_word *w, header_form form)
{
    uint32_t crc = checksum(&form.salt, 1);
    for (int i = 0; field_mask(form, i); i++) {
        const uint8_t byte = w->bytes[i] & field_mask(form, i);
        crc = checksum_more(crc, &byte, 1);
    }
    return crc & UINT32_MAX >> (32 - form.crc_bits);
}

/* Doing it again undoes it. */
static void whiten(header_word *w, header_form form, uint32_t crc)
{
    rng r = {.state = crc};
    for (int i = 0; field_mask(form, i); i++)
        w->bytes[i] ^= (uint8_t)rng_below(&r, 256) & field_mask(form, i);
}

void header_word_encode(header_word *w, header_form form, uint8_t *coded_bits)
{
    const uint32_t crc = crc_of(w, form);
    w->at = field_bits(form);
    header_word_put(w, crc, form.crc_bits);
    whiten(w, form, crc);
    convolutional_encode(w->bytes, form.bytes, coded_bits);
}

bool header_word_decode(header_word *w, header_form form, const float *llrs)
{
    *w = (header_word){.at = field_bits(form)};
    convolutional_decode(llrs, w->bytes, form.bytes);
    const uint32_t crc = (uint32_t)header_word_get(w, form.crc_bits);
    whiten(w, form, crc);
    w->at = 0;
    return crc == crc_of(w, form);
}
