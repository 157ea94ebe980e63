/* Adds up the LLRs of one message from whatever bursts were heard, and decodes it as soon as they allow.
 *
 * It counts the information in them, and does not start before there could be enough. Segments are decoded in
 * order, one at a time: they all hear the same path, so the rest follow soon after the first. Its memory
 * grows with what is heard, not with what a header claims, and stops at about 24 MB of LLRs and 14 MB of
 * decoder. */
#ifndef RX_ANY_COMBINER_H
#define RX_ANY_COMBINER_H

#include "line/any/demodulator.h"

typedef struct combiner combiner;

combiner *combiner_create(size_t length, still_error *error);
void combiner_add(combiner *c, const any_burst *burst);
/* Decodes for a few milliseconds. False if there is nothing to do until another burst comes. */
bool combiner_work(combiner *c);
/* About how many bits of information the message needs, and how many have been heard. */
double combiner_needs(const combiner *c);
double combiner_has(const combiner *c);
/* The message, of which so many bytes from the start are known. */
const uint8_t *combiner_bytes(const combiner *c, size_t *known);
void combiner_destroy(combiner *c);

#endif
