/* How long a sound of bursts should be. Its code has no end, and the number of bursts that an item needs
 * depends on the path. */
#ifndef TX_PACE_H
#define TX_PACE_H

#include "line/bursts.h"
#include "tx/modes.h"

/* What a sound has to carry. */
typedef struct {
    size_t bytes; /* of all the payloads */
    int items;
} load;

static inline load load_of(const item *it)
{
    return (load){.bytes = it->payload.size, .items = 1};
}

/* The bursts after which it should all have arrived. The whole sound is that of PATH_WORST. */
int pace_bursts_needed(const waveform *w, load l, path_grade path);
/* The bursts within a time limit; 0 if there is none. */
int pace_bursts_allowed(const waveform *w, const link_options *options);
/* The bursts in a sound that goes one way. A time limit is for each item. */
int pace_bursts_to_send(const waveform *w, const link_options *options, load l);

/* The bytes that a good path brings within the interval of a stream. */
size_t pace_live_bytes(const waveform *w, double every_s);

/* These are as in a tx_link. A time limit is taken as that of an ordinary mobile call. */
size_t pace_capacity(const waveform *w, const link_options *options);
double pace_least_seconds(const waveform *w, size_t length);
tx_forecast pace_forecast(const waveform *w, load l);

#endif
