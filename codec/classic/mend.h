/* Makes a picture of received words when some are missing, spare or wrong.
 *
 * Words carry no address, so samples that never arrive would shift all that follows. At each break the next
 * row is slid until it continues the row above. If the closing idle bits were seen, the total is known
 * exactly. What was lost is then filled in from its neighbours. */
#ifndef CODEC_CLASSIC_MEND_H
#define CODEC_CLASSIC_MEND_H

#include "codec/classic/words.h"

/* `words` has room for at least CLASSIC_PIXELS, and is changed. `ended` says that the last word is the
 * picture's. */
void mend_picture(word *words, int count, bool ended, uint8_t *levels, long *lost, long *damaged);

#endif
