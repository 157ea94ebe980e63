/* Sends an item in `voice`, which is format version 3. */
#ifndef TX_VOICE_H
#define TX_VOICE_H

#include "tx/modes.h"

#define VOICE_MODE "voice"

/* The sound of so many syllables, from the start of that verse. Every other sending chooses its verse at
 * random.
 */
still_tx *voice_sound(const item *it, int verse, int syllables, double level_db, still_error *error);

#endif
