/* Puts the packets of a call back in order, each at its own time. What is lost is a gap of just its length.
 *
 * A telephone's buffer keeps its delay short by skipping and repeating sound, which a modem cannot bear. This
 * one is paced by the packets themselves, so the sender's clock may be off and nothing slips. Only when they
 * stop does the wall clock take over. Times are in seconds, and timestamps in ticks of 1/8000 s.
 *
 * It holds the codes as they came, since G.722 can only be decoded in order. Every codec has one for a tick.
 */
#ifndef HOST_SIP_JITTER_BUFFER_H
#define HOST_SIP_JITTER_BUFFER_H

#include "codec/base.h"

enum { JITTER_SAMPLES = 1 << 16 };

/* Zeroed, it is a tick that never came. */
typedef struct {
    bool has_come;
    uint8_t type; /* RTP's payload type */
    uint8_t byte;
} rtp_code;

/* Starts zeroed. */
typedef struct {
    bool started, has_source;
    uint32_t source, shift; /* the stream's SSRC; what makes a timestamp of it a position */
    uint32_t read, end;     /* positions: the next to be read, and that after the newest packet */
    double end_at;          /* when that came */
    int late;               /* packets in a row */
    rtp_code samples[JITTER_SAMPLES];
} jitter_buffer;

/* None of it is trusted. */
void jitter_buffer_put(jitter_buffer *j, uint32_t source, uint32_t timestamp, const rtp_code *samples,
                       size_t count, double now);
/* Gives what is due by now. With `all`, it waits for no more packets. */
size_t jitter_buffer_get(jitter_buffer *j, rtp_code *samples, size_t count, double now, bool all);

#endif
