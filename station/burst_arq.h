/* The ARQ of bursts: incremental redundancy. Each turn is more bursts of one endless code, and the ACK tells
 * how far the item has come. This is where a session chooses among the waveforms.
 *
 * Until something is known of the path, a turn is a trial: sung syllables and then hiss. The ACK tells how
 * much each has brought, and the next turn is of the better one alone, at the density that suits it. Neither
 * crosses a vocoder. So after two such turns have gone unanswered, and now and then from there on, one is
 * spoken. */
#ifndef STATION_BURST_ARQ_H
#define STATION_BURST_ARQ_H

#include "line/waveforms.h"
#include "station/peer.h"
#include "station/turn.h"

#define ARQ_LONGEST_TURN_SECONDS 60.0

/* A blind turn that has been planned elsewhere. */
typedef struct {
    const waveform *waveform;
    int bursts;
    density density;
    bool has_long_trial; /* If it is sung, enough hiss follows for a path that is too weak for anything else.
                          */
} burst_stage;

typedef struct {
    const item *item;
    const peer *far;
    unsigned session;
    bool wideband;    /* Our own end of the line has the upper band. */
    path_grade grade; /* of the line, as packets have shown it */
    bool has_tried_upper_band;
    bool has_doubted_vocoder; /* The quick kinds have been tried again, after only speech was answered. */
    int trials;
    burst_stage stage;            /* with no bursts, unless it is the next blind turn */
    int sent[BURST_KINDS];        /* bursts */
    int written_off[BURST_KINDS]; /* those of them that went unheard before that, and say nothing of the path
                                   */
    int latest[BURST_KINDS];      /* those of them in the latest turn */
    double bits[BURST_KINDS];     /* that a burst brings, by the latest ACK; 0 if that is not known */
    double progress;              /* by the latest ACK */
    double expected_progress;     /* after the latest turn, if the path is as it was */
} burst_arq;

/* The time that the item takes on a clean line. */
double burst_arq_least_seconds(const item *it);
/* Whether the far end might take the item in bursts, and whether it is known to take two bands at once. */
bool burst_arq_may_serve(const peer *far, const item *it);
bool burst_arq_has_upper_band(const burst_arq *a);
/* Whether the far end has more waveforms than the one with which a session opens. */
bool burst_arq_has_choice(const burst_arq *a);
/* The ACK is one in bursts. */
void burst_arq_take_ack(burst_arq *a, const ack *heard);
/* The far end answered without having heard so much of the end of the latest turn. */
void burst_arq_take_back(burst_arq *a, double seconds);
/* What the best waveform brings, with this much time between turns. 0 if that is not known. */
double burst_arq_bytes_a_second(const burst_arq *a, double turning_s);

/* Each of these adds the parts of a turn: */
/* The far end has answered packets, so the path passes hiss. This is as much as a mobile call needs, or a
 * good line if it is one. On the worst it is long enough for the header to be read. */
void burst_arq_add_opening(burst_arq *a, turn *t);
/* What the far end seems to lack, by its ACK. */
void burst_arq_add_remainder(burst_arq *a, turn *t);
/* A short turn, which asks again for an ACK that was lost so many times. */
void burst_arq_add_reminder(burst_arq *a, int timeouts, turn *t);
/* Whether a turn is to be spoken after so many that nobody has answered. */
bool burst_arq_is_time_to_speak(const peer *far, int blind_turns);
/* Such a turn. It has all of a short item, and enough of a longer one to be answered. */
burst_stage burst_arq_spoken_trial(const item *it);
/* With nobody answering, the turns grow until the sound is whole. */
void burst_arq_add_blind(burst_arq *a, turn *t);
/* The next of those is as short as the first. */
void burst_arq_repeat_trial(burst_arq *a);

/* The share that has been sent of the sound that the worst path needs. It goes past 1. */
double burst_arq_share_sent(const burst_arq *a);
/* Whether all has been tried that might reach a far end which does not answer. */
bool burst_arq_has_tried_all(const burst_arq *a);
/* If nobody answers, the sound that counts is the one that passes a noise suppressor. These are how much of
 * it has been sent, and how much a far end needs. */
double burst_arq_blind_seconds(const burst_arq *a);
tx_forecast burst_arq_blind_forecast(const burst_arq *a);
/* Whether the format has no room for another turn. */
bool burst_arq_is_exhausted(const burst_arq *a);

#endif
