/* A header as it travels: its fields, then a CRC, all under the convolutional code.
 *
 * Two headers share most of their fields. So the fields are whitened by the CRC, which makes all their bits
 * differ, and a part of one item's sound does not pass for a part of another's. */
#ifndef CODEC_HEADER_WORD_H
#define CODEC_HEADER_WORD_H

#include "codec/fec/convolutional.h"

typedef struct {
    int bytes;    /* with the CRC */
    int crc_bits; /* at most 32 */
    uint8_t salt; /* The CRC begins with this byte, which is not sent. */
} header_form;

/* It starts zeroed. The first field has the highest bits. */
typedef struct {
    uint8_t bytes[CONVOLUTIONAL_MOST_BYTES];
    int at;
} header_word;

void header_word_put(header_word *w, uint64_t value, int bits);
uint64_t header_word_get(header_word *w, int bits);

void header_word_encode(header_word *w, header_form form, uint8_t *coded_bits);
/* False unless the CRC holds. The first field is then the next to get. */
bool header_word_decode(header_word *w, header_form form, const float *llrs);

#endif
