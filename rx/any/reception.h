/* One picture arriving in `any`: shows its sketch while the message adds up, and the picture itself the
 * moment that decodes. Times are in seconds. */
#ifndef RX_ANY_RECEPTION_H
#define RX_ANY_RECEPTION_H

#include "codec/picture/message.h"
#include "codec/picture/sketch.h"
#include "rx/any/combiner.h"
#include "rx/listener.h"

/* Zeroed, it has no picture. */
typedef struct {
    rx_sink *sink;
    any_header header;
    bool open; /* a final report is owed */
    bool done; /* it has all that it will ever have */
    uint32_t checksum;
    still_report report;
    combiner *combiner;
    sketch *sketch;
    still_picture *rough;
    message_reader reader;
    size_t known; /* bytes that the reader has been given */
    int bursts;   /* that the figures are the mean of */
    long unshown_pixels;
    double heard_to, bits_a_second;
} reception;

/* Drops what it had, with no report. A call whose picture a fast mode has already given is done at once. */
void reception_begin(reception *r, rx_sink *sink, const any_header *header);
void reception_take(reception *r, const any_burst *burst);
/* Decodes for a few milliseconds. False if there is nothing to do until another burst comes. */
bool reception_work(reception *r, double now);
/* Reports the best that it has. What it has heard stays, so that more of the same picture can complete it. */
void reception_finish(reception *r, double now);
void reception_clear(reception *r);

#endif
