/* Sending in `any`, which is format version 2: how long a payload takes, and the sound of some of its bursts.
 */
#ifndef TX_ANY_H
#define TX_ANY_H

#include "line/any/burst.h"
#include "tx/pace.h"

#define ANY_MODE "any"

/* The bursts after which a path of that kind has a payload. The whole sound is that of PATH_WORST. */
int any_bursts_needed(size_t length, path_kind path);

/* The bursts of a sound from `first` to the header's last. The header's length and label are filled in from
 * the item, which is only borrowed. An ACK has no item. */
typedef struct {
    any_header header;
    int first;
    const item *item;
} any_span;

/* `frames` is a list of frames of the fast modes, which follow the bursts. It may be empty, and is taken
 * over. */
still_tx *any_sound(const any_span *span, buffer *frames, double level_db, still_error *error);

#endif
