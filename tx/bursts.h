/* The modes `voice` and `any`, which send items in bursts: sung, or as hiss. */
#ifndef TX_BURSTS_H
#define TX_BURSTS_H

#include "tx/parts.h"

#define VOICE_MODE "voice"
#define ANY_MODE "any"

/* That of `voice` or of `any`. */
burst_kind bursts_kind_of(tx_mode mode);

/* The sound of those parts, as parts_sender_create() takes them. */
still_tx *bursts_sound(const burst_part *parts, int count, buffer *frames, double level_db,
                       still_error *error);

#endif
