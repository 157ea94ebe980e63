/* The table of waveforms. Each kind of burst is a folder of line/ and a row here, and the senders, the
 * receiver and the list of modes all follow the table. line/bursts.h explains a row. */
#ifndef LINE_WAVEFORMS_H
#define LINE_WAVEFORMS_H

#include "line/bursts.h"

/* These numbers are never sent. The modes are listed in this order. */
enum { BURST_HISS, BURST_SUNG, BURST_SPOKEN, BURST_UPPER_HISS, BURST_KINDS };

extern const waveform waveforms[BURST_KINDS];

static inline int waveform_kind(const waveform *w)
{
    return (int)(w - waveforms);
}

/* When the sender's turn ends, of which the burst is a part. */
double burst_turn_ends_at(const soft_burst *b);

#endif
