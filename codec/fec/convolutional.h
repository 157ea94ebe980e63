/* A convolutional code of rate 1/4 and constraint length 9, with a Viterbi decoder. It protects headers,
 * which are too short for a code that is decoded by iteration to do better. */
#ifndef CODEC_FEC_CONVOLUTIONAL_H
#define CODEC_FEC_CONVOLUTIONAL_H

#include "codec/base.h"

enum { CONVOLUTIONAL_MOST_BYTES = 17, CONVOLUTIONAL_OUTPUTS = 4 };
/* Eight zeros after the data bring the register back to rest. */
#define CONVOLUTIONAL_STEPS(bytes) (8 * (bytes) + 8)
#define CONVOLUTIONAL_BITS(bytes) (CONVOLUTIONAL_OUTPUTS * CONVOLUTIONAL_STEPS(bytes))

/* Gives one coded bit in each byte of `bits`. */
void convolutional_encode(const uint8_t *data, int bytes, uint8_t *bits);
/* Gives the likeliest data. An LLR is log P(0)/P(1), and 0 for a bit that has not been heard. */
void convolutional_decode(const float *llrs, uint8_t *data, int bytes);

#endif
