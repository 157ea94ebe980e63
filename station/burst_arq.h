/* The ARQ of format version 2: incremental redundancy. Each turn is more bursts of one endless sound, and the
 * ACK tells how far the item has come. */
#ifndef STATION_BURST_ARQ_H
#define STATION_BURST_ARQ_H

#include "tx/any.h"

typedef struct {
    const item *item;
    int sent; /* bursts */
} burst_arq;

/* Each of these gives a number of bursts for the next turn: */
/* The first turn is as long as a mobile call needs. */
int burst_arq_first_turn(const burst_arq *a);
/* What the far end seems to lack, by the progress in its ACK. */
int burst_arq_remainder(const burst_arq *a, double progress);
/* A short turn, which asks again for an ACK that was lost so many times. */
int burst_arq_reminder(int timeouts);
/* With nobody answering, each turn doubles the sound until it is whole. */
int burst_arq_blind_turn(const burst_arq *a);

/* Takes the next bursts of the sound. */
any_span burst_arq_take(burst_arq *a, unsigned session, int bursts);

/* The share that has been sent of the sound that the worst path needs. It goes past 1. */
double burst_arq_share_sent(const burst_arq *a);
/* Whether the format has no more bursts to give. */
bool burst_arq_is_exhausted(const burst_arq *a);

#endif
