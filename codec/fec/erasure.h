/* A Cauchy Reed-Solomon code across packets: any spare packet of a group stands in for any lost one.
 *
 * In GF(256), byte by byte:  spare[r] = sum over p of data[p] / ((128 + r) xor p).  Every square part of that
 * matrix can be inverted, so as many spares as there are losses give them back, by Gaussian elimination. */
#ifndef CODEC_FEC_ERASURE_H
#define CODEC_FEC_ERASURE_H

#include "codec/base.h"

enum { ERASURE_GROUP = 48, ERASURE_ROWS = 32 }; /* data packets in a group, and the spares that it can have */

/* Adds the share of data packet `place` to the spare of `row`. Adding it again takes it out. */
void erasure_add(uint8_t *spare, int row, const uint8_t *data, int place, size_t size);
/* With the shares of all known packets taken out, turns `count` spares of different rows into the packets at
 * `places`. */
void erasure_solve(uint8_t *const *spares, const int *rows, const int *places, int count, size_t size);

#endif
