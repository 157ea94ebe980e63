/* Takes hum and whistles out of what the SSTV receiver hears.
 *
 * Four times a second, the peaks in the spectrum of the last second are tried. A flat part of a picture makes
 * a peak too, but SSTV has a constant envelope: a foreign tone beats with it, so taking that away steadies
 * the envelope at all times, while taking away one of the picture's own makes a beat wherever the picture is
 * at another level. Each tone's amplitude is then followed by the constant modulus algorithm,
 *
 *     r = heard - tones,    amplitude += local mean of (r - mean|r| r / |r|) exp(-i w t),
 *
 * which, unlike a notch, leaves the picture's own sound at that frequency alone. New samples are cleaned by
 * carrying the tones on, and cleaned again once they have been analysed. So there is no delay. */
#ifndef LINE_SSTV_TONE_CANCELLER_H
#define LINE_SSTV_TONE_CANCELLER_H

#include "line/fft.h"
#include "line/sstv/iq_buffer.h"

enum { CANCELLER_WINDOW = 4096, CANCELLER_HOP = 1024, CANCELLER_MOST_TONES = 8 };

typedef struct {
    double step; /* radians a sample */
    cplx next;   /* its value at the next sample */
    cplx turn;   /* exp(i step) */
} steady_tone;

/* Zero it, and set the transform, of CANCELLER_WINDOW points. */
typedef struct {
    fft *transform;
    cplx heard[CANCELLER_WINDOW];
    int fresh; /* samples since the last analysis, which are the last hop of `heard` */
    int count;
    steady_tone tones[CANCELLER_MOST_TONES];
} tone_canceller;

/* Appends the sample to the buffer, and may change the last CANCELLER_WINDOW there. */
void tone_canceller_add(tone_canceller *c, iq_buffer *t, cplx sample);

#endif
