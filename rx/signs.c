#include "rx/signs.h"

#include <math.h>

/* Noise passes for a burst or a damaged frame less often than once in these times. */
#define FALSE_BURST_SECONDS 3600
#define FALSE_FRAME_SECONDS 20

bool rx_signs_explain(const rx_signs *signs, double seconds, still_error *reason)
{
    if (signs->newer_bursts)
        error_set(reason, "there is a signal, but this needs a newer stillphone");
    else if (signs->unread_syllables)
        error_set(reason,
                  "there is a signal in the mode voice, but too little of it to tell what it carries");
    else if (signs->hurried_blocks)
        error_set(reason, "this sounds like the mode voice, played too fast; set the player's speed to 1x");
    else if (signs->headless_packets)
        error_set(
            reason,
            "there is a signal in the mode %s, but its start is missing, so nothing is saved; listen from "
            "the start, or have it sent in the mode any, which can be joined late",
            signs->fast_mode);
    else if (signs->unread_bursts > lround(seconds / FALSE_BURST_SECONDS))
        error_set(reason,
                  "there is a signal in the mode any, but too little of it to tell what it carries; on so "
                  "poor a path, a picture needs a minute or two");
    else if (signs->garbled_frames > 1 + lround(seconds / FALSE_FRAME_SECONDS))
        error_set(
            reason,
            "there is a signal in the mode %s, but too damaged to read; the mode any at the sender may get "
            "through",
            signs->fast_mode);
    else
        return false;
    return true;
}
