/* What the far end can hear, which may be less than this release can send. It is learnt from the far end's
 * ACKs, and lasts for all the items of one press of Send. */
#ifndef STATION_PEER_H
#define STATION_PEER_H

#include "line/bursts.h"

/* Zeroed, nothing is known. */
typedef struct {
    int version;       /* the newest format that it is known to have */
    bool has_no_newer; /* It has said so. */
    bool takes_sizes;  /* It has said that too. */
} peer;

void peer_learn(peer *p, const ack *heard);
/* Whether it is known to take each size of a photograph for another picture. */
bool peer_lacks_sizes(const peer *p);
/* Whether it is known to hear the waveform, and whether it might. */
bool peer_hears(const peer *p, const waveform *w);
bool peer_may_hear(const peer *p, const waveform *w);
/* The format in which to send it the item: the waveform's newest that it is known to have, or else the oldest
 * that will do. */
int peer_format_for(const peer *p, const waveform *w, const item *it);
/* Whether it might hear that format. */
bool peer_may_take(const peer *p, const waveform *w, const item *it);

#endif
