/* A quasi-cyclic repeat-accumulate LDPC code of any length and rate, built from a seed, so that it needs no
 * tables.
 *
 * It is decoded by belief propagation, a row of checks at a time (layered). A check tells each of its bits
 * the log-likelihood ratio (LLR) of the XOR of the others, which for two is
 *
 *     sign(a) sign(b) min(|a|, |b|) + log(1 + exp(-|a + b|)) - log(1 + exp(-|a - b|)).
 *
 * It works on blocks of 32 bits, which the decoder's loops turn into vector instructions. */
#ifndef CODEC_FEC_LDPC_H
#define CODEC_FEC_LDPC_H

#include "codec/base.h"

enum { LDPC_BLOCK = 32 };

typedef struct ldpc ldpc;

/* Sizes are in blocks, with at least six more in all than of data. */
ldpc *ldpc_create(int blocks, int data_blocks, still_error *error);
/* One bit a byte. The data bits come first; it fills in the rest. */
void ldpc_encode(const ldpc *code, uint8_t *bits);
/* Forgets the last word. */
void ldpc_reset(ldpc *code);
/* `llrs` is log(P(0) / P(1)) for each bit, and may be bettered between calls on one word. `posteriors` gets
 * the same with the code's knowledge added. True once their signs are a code word. */
bool ldpc_decode(ldpc *code, const float *llrs, int iterations, float *posteriors);
void ldpc_destroy(ldpc *code);

#endif
