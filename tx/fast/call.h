/* The sender's side of `auto`, which takes turns with a far unit. It keeps no time: its caller sends each
 * burst, and comes back with the answer or with none.
 *
 * The first turn probes the line with a frame each of three modes, which carry the start of the picture. Each
 * turn ends with a question. The answer tells how those frames fared and which bytes are lacking. */
#ifndef TX_FAST_CALL_H
#define TX_FAST_CALL_H

#include "tx/fast/fast.h"

#define CALL_MODE "auto"
#define CALL_SAFE_MODE MODE_MOBILE /* gets through speech codecs, rooms and noise alike */

typedef enum {
    CALL_ASKING,     /* send the burst and wait */
    CALL_UNANSWERED, /* send the burst, which is the whole picture in the safe mode, and stop */
    CALL_DELIVERED,
    CALL_HOPELESS, /* the far end answers, but nothing gets through */
} call_state;

typedef struct {
    /* To be read: */
    call_state state;
    unsigned id;
    int turn, silences; /* the second counts the answers missed in a row */
    bool answered;      /* ever */
    const char *mode;   /* of the latest burst */
    double least_seconds, progress_before, progress_after;
    /* Its own: */
    buffer message;
    int baud, stalls;
    double needs_db[OFDM_MODES], chosen_at_db;
    const ofdm_mode *chosen; /* NULL while probing */
    answer known;
    size_t sent;
} call;

/* A time limit in the options is taken as for `phone`. `baud` is 0 for sound. */
call *call_create(const still_picture *picture, const still_tx_options *options, int baud,
                  still_error *error);
bool call_awaits(const call *c, const answer *heard);
/* `heard` is NULL for the first turn and when no answer came. */
void call_turn(call *c, const answer *heard, burst *out);
void call_destroy(call *c);

/* The far unit's burst. */
void call_answer(const answer *reply, int baud, burst *out);

#endif
