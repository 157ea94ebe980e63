/* Sending in `any`: how long a message takes, and the sound of some of its bursts. */
#ifndef TX_ANY_H
#define TX_ANY_H

#include "line/any/burst.h"
#include "tx/modes.h"

#define ANY_MODE "any"

typedef enum { PATH_GOOD, PATH_MOBILE, PATH_POOR, PATH_WORST } path_kind;

/* After how many bursts a path of that kind has a message. The whole sound is that of PATH_WORST. */
int any_bursts_needed(size_t length, path_kind path);

/* A stretch of a sound, up to the header's last burst. The header's sizes and scale are filled in from the
 * message and the picture, which are only borrowed. An answer has neither. */
typedef struct {
    any_header header;
    int first;
    const still_picture *picture;
    const buffer *message;
} any_stretch;

/* `frames` is a list of frames of the fast modes to follow it, which it takes over. It may be empty. */
still_tx *any_sound(const any_stretch *stretch, buffer *frames, double level_db, still_error *error);

#endif
