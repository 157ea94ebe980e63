/* Finds the words in received bits and fills the picture memory.
 *
 * No single start bit is trusted. A Viterbi search follows nine explanations of the stream, the eight
 * possible word phases and "not words at all", and a change between them costs more than a burst of errors
 * does. Bit errors therefore move nothing, while a real slip is found within a few words and traced back to
 * where it was. The picture is painted from the best explanation so far, and settled when it ends. */
#ifndef CODEC_CLASSIC_FRAMER_H
#define CODEC_CLASSIC_FRAMER_H

#include "codec/classic/words.h"

/* Two bits, the earlier in bit 0, with the modem's second guess. */
typedef struct {
    uint8_t bits;
    bool lost;
    uint8_t margin; /* how sure the first guess is, in any unit */
    uint16_t flips; /* the bits, from this pair on, that the second guess would change; 0 if there is none */
} dibit;

typedef struct framer framer;

framer *framer_create(still_error *error);
/* The next dibit is the first of the idle bits. `levels` holds CLASSIC_PIXELS and is painted from now on. */
void framer_start(framer *f, uint8_t *levels);
/* False once the picture has ended. */
bool framer_push(framer *f, dibit next);
/* Whether enough good words have come to call this a picture. */
bool framer_has_picture(const framer *f);
bool framer_in_step(const framer *f);
int framer_words(const framer *f);
/* Settles the picture and counts the pixels that never came and those that came with errors. */
void framer_finish(framer *f, long *lost, long *damaged);
void framer_destroy(framer *f);

#endif
