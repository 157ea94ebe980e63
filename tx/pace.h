/* How long a sound of bursts should be. Its code has no end, and the number of bursts that an item needs
 * depends on the path. */
#ifndef TX_PACE_H
#define TX_PACE_H

#include "codec/ack.h"
#include "tx/modes.h"

typedef enum { PATH_GOOD, PATH_MOBILE, PATH_POOR, PATH_WORST, PATH_KINDS } path_kind;

/* What a sound has to carry. */
typedef struct {
    size_t bytes; /* of all the payloads */
    int items;
} load;

static inline load load_of(const item *it)
{
    return (load){.bytes = it->payload.size, .items = 1};
}

/* `kind` is BURST_SUNG or BURST_HISS in all of these. */

/* The bits of payload that one burst brings over such a path. */
int pace_bits(burst_kind kind, path_kind path);
/* The bursts that it takes to find a part and read its header. */
int pace_least_bursts(burst_kind kind, path_kind path);
/* The bursts after which it should all have arrived. The whole sound is that of PATH_WORST. */
int pace_bursts_needed(burst_kind kind, load l, path_kind path);
/* The bursts in a sound that goes one way. A time limit is for each item. */
int pace_bursts_to_send(burst_kind kind, const link_options *options, load l);

/* The bytes that a good path brings within the interval of a stream. */
size_t pace_live_bytes(burst_kind kind, double every_s);

/* These are as in a tx_link. A time limit is taken as that of an ordinary mobile call. */
size_t pace_capacity(burst_kind kind, const link_options *options);
double pace_least_seconds(burst_kind kind, size_t length);
tx_forecast pace_forecast(burst_kind kind, load l);

#endif
