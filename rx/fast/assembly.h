/* Takes the packets of format version 1, from sound or a serial line: decides which item each belongs to and
 * when that is over, and takes the receiver's part in a session. Times are in seconds, on any clock. */
#ifndef RX_FAST_ASSEMBLY_H
#define RX_FAST_ASSEMBLY_H

#include "line/ofdm/demodulator.h"
#include "rx/reception.h"

/* Zero it, and set the sink. */
typedef struct {
    rx_sink *sink;
    reception *current; /* The latest packet belongs to this. It may be NULL. */
    bool polls;         /* The sender of that packet will poll for an ACK. */
    double give_up_at;
    struct {
        double quality_db, at;
    } probes[ACK_PROBES];
} assembly;

/* The frame's mode is NULL for a serial line. Returns as an ofdm_sink does. */
int assembly_take(assembly *a, const ofdm_frame *frame);
void assembly_wait(assembly *a, double now);
/* A serial line has gone quiet, which ends anything but a session. */
void assembly_pause(assembly *a, double now);
void assembly_finish(assembly *a);
/* Leaves what it has on the shelf. */
void assembly_clear(assembly *a);

#endif
