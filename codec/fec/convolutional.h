/* A convolutional code of rate 1/4 and constraint length 9, with a Viterbi decoder. It protects the header of
 * `any`, which is too short for a code that is decoded by iteration to do better. */
#ifndef CODEC_FEC_CONVOLUTIONAL_H
#define CODEC_FEC_CONVOLUTIONAL_H

#include "codec/base.h"

enum {
    CONVOLUTIONAL_BYTES = 14,
    CONVOLUTIONAL_STEPS = 8 * CONVOLUTIONAL_BYTES + 8, /* eight zeros bring the register back to rest */
    CONVOLUTIONAL_BITS = 4 * CONVOLUTIONAL_STEPS,
};

/* One bit a byte. */
void convolutional_encode(const uint8_t data[CONVOLUTIONAL_BYTES], uint8_t bits[CONVOLUTIONAL_BITS]);
/* The likeliest data. An LLR is log P(0)/P(1), and 0 for a bit that has not been heard. */
void convolutional_decode(const float llrs[CONVOLUTIONAL_BITS], uint8_t data[CONVOLUTIONAL_BYTES]);

#endif
