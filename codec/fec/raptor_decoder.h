/* Decodes one word of the Raptor code by belief propagation: the sum-product algorithm, a row at a time
 * (layered), over the LT code and the precode together.
 *
 * A check tells each of its bits  tanh(L/2) = tanh(L_line/2) x the product of tanh(L_other/2)  over its other
 * bits, where L is a log-likelihood ratio (LLR), log P(0)/P(1). A bit's belief is kept as the ratio e^L, so
 * that adding messages is multiplying and tanh(L/2) = (e^L - 1) / (e^L + 1): no exp or log is needed. The
 * usual min-sum shortcut is not taken, as it is far off for the weak LLRs of a poor path.
 *
 * Rows can be added at any time, and it carries on from where it was. */
#ifndef CODEC_FEC_RAPTOR_DECODER_H
#define CODEC_FEC_RAPTOR_DECODER_H

#include "codec/fec/raptor.h"

#define LLR_STEPS 12.0F /* LLRs are stored as bytes, in twelfths */

typedef struct raptor_decoder raptor_decoder;

raptor_decoder *raptor_decoder_create(raptor_code code, still_error *error);
/* False if memory ran out, or it holds as many rows as it may; the row is then left out. */
bool raptor_decoder_add(raptor_decoder *d, uint32_t row, const int8_t llrs[RAPTOR_LANES]);
/* What an iteration costs: the messages that it updates. */
long raptor_decoder_cost(const raptor_decoder *d);
/* One iteration. Returns how sure the bits are after it: their mean tanh^2(L/2), from 0 to 1. */
float raptor_decoder_iterate(raptor_decoder *d);
/* Writes the likeliest data. True if its CRC holds. */
bool raptor_decoder_decide(const raptor_decoder *d, uint8_t *data);
void raptor_decoder_destroy(raptor_decoder *d);

#endif
