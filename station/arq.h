/* The sender's side of a session, which users know as `auto`: one item, sent in turns until the far end's
 * ACK says that it is kept (automatic repeat request, ARQ). It keeps no time. Its caller sends each turn, and
 * comes back with the ACK or with a timeout.
 *
 * This file chooses between two protocols, which know nothing of each other. What packets can carry starts
 * with those, as they are quickest on a good line (packet_arq.h). If there is no ACK, or no quick mode gets
 * through, it goes on with bursts (burst_arq.h). Any other item goes in bursts from the start. */
#ifndef STATION_ARQ_H
#define STATION_ARQ_H

#include "station/burst_arq.h"
#include "station/line_spec.h"

#define AUTO_MODE "auto"

typedef enum {
    /* Each of these names the turn that is to be sent, and whose ACK is then waited for. In packets: */
    ARQ_PROBING,
    ARQ_SOUNDING, /* The probes carry nothing of the item. */
    ARQ_SENDING_PACKETS,
    ARQ_POLLING, /* The packets may have arrived though their ACK did not, so it only asks again. */
    /* In bursts: */
    ARQ_OPENING,           /* The far end has answered packets, and has had no bursts yet. */
    ARQ_SENDING_REMAINDER, /* by the far end's ACK */
    ARQ_REMINDING,         /* The far end has answered before, but not the latest turn. */
    ARQ_SENDING_BLIND,     /* Nobody answers. */
    /* Nobody answers, and bursts cannot be used. One last turn has the whole item in the safe mode. */
    ARQ_LAST_RESORT,
    /* The session is over: */
    ARQ_DELIVERED,
    ARQ_NOT_KEPT,   /* The far end has the item, but does not keep it. */
    ARQ_UNANSWERED, /* The whole sound has gone, and nobody answers. */
    ARQ_HOPELESS,   /* The far end answers, but the item does not get through. */
} arq_state;

typedef struct {
    arq_state state;
    unsigned session;
    bool answered;    /* The far end has sent an ACK, at some time. */
    int turn_number;  /* A turn that only asks again keeps its number, so that a late ACK counts. */
    const char *mode; /* of the latest turn */
    double progress_before,
        progress_after; /* The progress on each side of that turn, as far as can be told. */
    /* While nobody answers, this is what a far end needs, and how much of it has gone on each side of that
     * turn: */
    tx_forecast forecast; /* else zeroed */
    double sound_before_s, sound_after_s;
} arq_view;

static inline bool arq_is_in_bursts(const arq_view *v)
{
    return v->state >= ARQ_OPENING && v->state <= ARQ_SENDING_BLIND;
}

typedef enum {
    ARQ_WAY_UNTRIED,
    ARQ_WAY_SILENT, /* Nobody has answered. */
    ARQ_WAY_PACKETS,
    ARQ_WAY_BURSTS,
} arq_way;

/* What a session has learnt of the line, for the next to start from. Zeroed, it is nothing. */
typedef struct {
    arq_way way;
    /* An item takes the time of its bytes, and that of one turning. */
    double bytes_a_second, turning_s;
    bool is_measured; /* If not, the pace is a guess. */
    /* These are as in packet_arq.h and burst_arq.h: */
    const ofdm_mode *mode;
    double needs_db[OFDM_MODES], chosen_at_db;
    double bits[BURST_KINDS];
    bool has_tried_upper_band, has_doubted_vocoder;
} arq_lore;

typedef struct arq arq;

/* The item is coded as for this mode, since it is not known which the line will allow. */
#define ARQ_CODING_MODE ((tx_mode){.family = &tx_fast, .variant = MODE_PHONE})

/* The time that a session takes on a clean line. False if the item is too large. `baud` is 0 for sound. */
bool arq_least_seconds(const item *it, int baud, double *seconds, still_error *error);

/* It borrows the item, which packets can carry if the line is serial, and adds to what is known of the far
 * end. `session` is a random number below PACKET_IDS. A line that is thought to be digital from end to end is
 * not probed. */
arq *arq_create(const item *it, unsigned session, const line_spec *line, peer *far, still_error *error);
/* Whether the first turn would have the whole item. */
bool arq_opens_with_all(const item *it, const line_spec *line);

/* Each of these decides the next turn: */
/* It only asks about the line and the far end. The session is of no further use once that is known. */
void arq_sound(arq *a);
/* It goes on where another session has left off, if that was answered. */
void arq_recall(arq *a, const arq_lore *lore);
void arq_set_stage(arq *a, burst_stage stage);

const arq_view *arq_look(const arq *a);
arq_lore arq_lore_of(const arq *a);
/* The share of the item that the far end had at its latest ACK. */
double arq_share_arrived(const arq *a);
bool arq_has_sent_bursts(const arq *a);
/* Whether the latest turn went unanswered, and not just because the far end was sending. */
bool arq_has_timed_out(const arq *a);
/* The turn that the state calls for. It borrows from the item. */
turn arq_next_turn(arq *a);

/* Whether the ACK answers the latest turn. */
bool arq_expects(const arq *a, const ack *heard);
/* Whether the ACK says that the far end has kept this very item. */
bool arq_is_confirmed_by(const arq *a, const ack *heard);
/* The ACK that is to be taken came with so much of the turn still to go. */
void arq_cut_turn(arq *a, double seconds);
void arq_take_ack(arq *a, const ack *heard);
void arq_take_timeout(arq *a);
/* No ACK came, but the far end was sending, and so may not have heard the turn. */
void arq_take_crossing(arq *a);
void arq_destroy(arq *a);

#endif
