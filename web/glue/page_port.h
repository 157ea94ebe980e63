/* A port on sound that the page hands over and fetches: the device's, or a recording. */
#ifndef WEB_GLUE_PAGE_PORT_H
#define WEB_GLUE_PAGE_PORT_H

#include <speex_resampler.h>

#include "codec/buffer.h"
#include "station/port.h"

/* It starts zeroed. */
typedef struct {
    port port;
    SpeexResamplerState *in, *out; /* NULL if the rates agree */
    const float *offered;          /* the frames that are still to be read */
    size_t offered_count;
    buffer played;  /* what has been written, at the port's own rate */
    bool discarded; /* What the page has queued is to be dropped. */
} page_port;

/* It may be open already. */
bool page_port_open(page_port *p, int channels, int rate_hz, still_error *error);
/* The port borrows the frames until they have all been read. */
void page_port_offer(page_port *p, const float *frames, size_t count);

#endif
