#include "rx/signs.h"

#include <math.h>

#define FALSE_FRAME_SECONDS 20 /* Noise passes for a damaged frame less often than once in this time. */
enum { LEAST_EMPTY_PERIODS = 3 };

void rx_signs_note(rx_signs *signs, const waveform *w, burst_sign sign)
{
    switch (sign) {
    case SIGN_UNREAD:
        signs->bursts++;
        signs->unread_bursts[waveform_kind(w)]++;
        break;
    case SIGN_NEWER:
        signs->bursts++;
        signs->newer_bursts++;
        break;
    case SIGN_HURRIED:
        signs->hurried_mode = w->mode;
        break;
    case SIGN_REBUILT:
        signs->empty_periods++;
        signs->rebuilt_mode = w->mode;
        break;
    }
}

/* The waveform with the most unread bursts that noise does not explain, or NULL. */
static const waveform *unread_waveform(const rx_signs *signs, double seconds)
{
    const waveform *likeliest = NULL;
    long most = 0;
    for (int kind = 0; kind < BURST_KINDS; kind++) {
        const waveform *w = &waveforms[kind];
        const long count =
            w->is_upper_band ? 0 : signs->unread_bursts[kind] - lround(seconds / w->false_sign_s);
        if (count > most) {
            most = count;
            likeliest = w;
        }
    }
    return likeliest;
}

bool rx_signs_explain(const rx_signs *signs, double seconds, still_error *reason)
{
    const waveform *unread = unread_waveform(signs, seconds);
    const long unread_count = unread ? signs->unread_bursts[waveform_kind(unread)] : 0;
    const bool has_rhythm = signs->empty_periods >= LEAST_EMPTY_PERIODS;
    if (signs->newer_bursts)
        error_set(reason, "there is a signal, but this needs a newer stillphone");
    else if (has_rhythm && unread_count < signs->empty_periods / 2)
        error_set(reason,
                  "this has the rhythm of the mode %s but nothing that can be read, as when a digital radio "
                  "or an app has rebuilt it; have it sent in the mode vocoder, or if it is in auto, let it "
                  "play for a minute",
                  signs->rebuilt_mode);
    else if (signs->hurried_mode && !(unread && unread->mode == signs->hurried_mode))
        error_set(reason, "this sounds like the mode %s, played too fast; set the player's speed to 1x",
                  signs->hurried_mode);
    else if (signs->headless_packets)
        error_set(
            reason,
            "there is a signal in the mode %s, but its start is missing, so nothing is saved; listen from "
            "the start, or have it sent in the mode any, which can be joined late",
            signs->fast_mode);
    else if (unread)
        error_set(reason,
                  "there is a signal in the mode %s, but too little of it to tell what it carries; listen or "
                  "record for longer, as a poor path needs a minute or two%s",
                  unread->mode, has_rhythm ? ", or have it sent in the mode vocoder" : "");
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
