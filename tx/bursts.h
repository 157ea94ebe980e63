/* The modes that send items in bursts. There is one for each waveform. */
#ifndef TX_BURSTS_H
#define TX_BURSTS_H

#include "tx/parts.h"

#define VOICE_MODE "voice"
#define ANY_MODE "any"
#define VOCODER_MODE "vocoder"

/* The mode is one of tx_bursts. */
const waveform *bursts_waveform(tx_mode mode);

/* The sound of those parts, as parts_sender_create() takes them. */
still_tx *bursts_sound(const burst_part *parts, int count, buffer *frames, double level_db,
                       still_error *error);

#endif
