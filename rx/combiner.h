/* Adds up the LLRs of one payload from whatever bursts were heard, and decodes it as soon as they allow.
 *
 * It counts the information in them, and does not start before there could be enough. Segments are decoded in
 * order, one at a time: they all hear the same path, so the rest follow soon after the first. Its memory
 * grows with what is heard, not with what a header claims, and stops at about 24 MB of LLRs and 14 MB of
 * decoder. Only a payload of over 400 kB may take more LLRs, up to 59 MB. */
#ifndef RX_COMBINER_H
#define RX_COMBINER_H

#include "codec/cursor.h"
#include "codec/fec/raptor.h"

/* The rows of the Raptor code that one burst brought. The payload's segments take rows in turn. */
typedef struct {
    uint32_t first;
    int count;
    const int8_t *llrs; /* RAPTOR_LANES a row, in LLR_STEPS */
    float information;  /* the bits that they hold, if they are honest */
    bool replaces;      /* They are a better reading of a burst that was added before, not another hearing. */
} soft_rows;

typedef struct combiner combiner;

combiner *combiner_create(size_t length, still_error *error);
/* False if it had heard just those already, as when a recording is read again. They then count once. */
bool combiner_add(combiner *c, const soft_rows *rows);
/* Decodes for a few milliseconds. False if there is nothing to do until another burst comes. */
bool combiner_work(combiner *c);
/* About how many bits of information the payload needs, and how many have been heard. */
double combiner_needs(const combiner *c);
double combiner_has(const combiner *c);
/* The payload, of which `known` bytes from the start are decoded. */
const uint8_t *combiner_bytes(const combiner *c, size_t *known);

/* Writes its bursts, as far as they fit in `room` bytes. */
void combiner_write(const combiner *c, size_t room, buffer *out);
/* Adds bursts that were written. Of one that it has already, it keeps the better reading. */
void combiner_read(combiner *c, cursor *in);

/* Frees the decoder, which is made again when it is needed. */
void combiner_rest(combiner *c);
/* The bytes of its payload and LLRs. */
size_t combiner_memory(const combiner *c);
/* Forgets the eighth of its bursts that tell the least for their size. */
void combiner_drop_weakest(combiner *c);
void combiner_destroy(combiner *c);

#endif
