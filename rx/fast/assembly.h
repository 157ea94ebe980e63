/* Makes pictures of packets, from sound or a serial line: shows each as it grows, decides when it is over,
 * and prepares the answer to a sender's question. Times are in seconds, on any clock. */
#ifndef RX_FAST_ASSEMBLY_H
#define RX_FAST_ASSEMBLY_H

#include "codec/picture/message.h"
#include "line/ofdm/demodulator.h"
#include "rx/fast/store.h"
#include "rx/listener.h"

/* Zero it, and set the sink. */
typedef struct {
    rx_sink *sink;
    store *store;
    unsigned id;
    size_t length;
    message_reader reader;
    still_report report;
    bool open;         /* a final report is owed */
    bool call, called; /* the latest packet is of a call; any was, so its id is never used again */
    int frames;        /* that its figures are the mean of */
    double ends_at;    /* the transmission, as far as is known */
    double give_up_at;
    struct {
        double quality_db, at;
    } probes[ACK_PROBES];
} assembly;

/* The frame's mode is NULL for a serial line. Returns as an ofdm_sink does. */
int assembly_take(assembly *a, const ofdm_frame *frame);
void assembly_wait(assembly *a, double now);
/* A serial line has gone quiet, which ends anything but a call. */
void assembly_pause(assembly *a, double now);
void assembly_finish(assembly *a);
void assembly_clear(assembly *a);

#endif
