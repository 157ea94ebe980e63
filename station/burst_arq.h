/* The ARQ of format versions 2 and 3: incremental redundancy. Each turn is more bursts of one endless code,
 * and the ACK tells how far the item has come.
 *
 * Until something is known of the path, a turn is a trial: sung syllables and then hiss. An ACK of version 3
 * tells how much each kind has brought, and the next turn is of the better kind alone, at the density that
 * suits it. A picture's hiss is of version 2 until the far end is known to have version 3, so that release
 * 1.1.0 answers too. */
#ifndef STATION_BURST_ARQ_H
#define STATION_BURST_ARQ_H

#include "line/waveforms.h"
#include "station/turn.h"

typedef struct {
    const item *item;
    unsigned session;
    bool wideband;   /* Our own end of the line has the upper band. */
    int far_version; /* the newest that the far end is known to have, or 0 */
    bool far_is_old; /* It has said that it has not version 3. */
    int trials;
    int sent[BURST_KINDS];    /* bursts */
    double bits[BURST_KINDS]; /* that a burst brings, by the latest ACK; 0 if that is not known */
    double progress;          /* by the latest ACK */
    double expected_progress; /* after the latest turn, if the path is as it was */
} burst_arq;

void burst_arq_take_ack(burst_arq *a, const ack *heard);

/* Each of these adds the parts of a turn: */
/* The far end has answered packets, so the path passes hiss. This is as much as a mobile call needs. */
void burst_arq_add_opening(burst_arq *a, turn *t);
/* What the far end seems to lack, by its ACK. */
void burst_arq_add_remainder(burst_arq *a, turn *t);
/* A short turn, which asks again for an ACK that was lost so many times. */
void burst_arq_add_reminder(burst_arq *a, int timeouts, turn *t);
/* With nobody answering, the turns grow until the sound is whole. */
void burst_arq_add_blind(burst_arq *a, turn *t);

/* The share that has been sent of the sound that the worst path needs. It goes past 1. */
double burst_arq_share_sent(const burst_arq *a);
/* Whether the format has no room for another turn. */
bool burst_arq_is_exhausted(const burst_arq *a);

#endif
