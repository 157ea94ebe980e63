/* The sender's side of `auto`, which takes turns with a far unit. It keeps no time: its caller sends each
 * turn, and comes back with the answer or with none.
 *
 * The first turn probes the line with a frame each of three fast modes, which carry the start of the picture.
 * Each turn ends with a question. The answer tells how those frames fared and which bytes are lacking.
 *
 * If there is no answer, or no quick mode gets through, the call goes on in `any`. Each turn is then a
 * stretch of that sound, and the answer tells how far the picture has come. The question of the fast modes
 * still follows it, for a unit of release 1.0.0, which knows only those. */
#ifndef STATION_CALL_H
#define STATION_CALL_H

#include "station/settings.h"
#include "tx/any.h"
#include "tx/fast/fast.h"

enum { CALL_IDS = 1 << 16 };
#define CALL_SAFE_MODE MODE_MOBILE /* the last resort where `any` cannot be used */

typedef enum {
    CALL_ASKING,     /* send the turn and wait */
    CALL_UNANSWERED, /* send the turn, which is the whole picture in the safe mode or else empty, and stop */
    CALL_DELIVERED,
    CALL_HOPELESS, /* the far end answers, but nothing gets through */
} call_state;

/* What one side says in one go: bursts of `any` if `in_any`, and then frames or characters. */
typedef struct {
    bool in_any;
    any_stretch stretch;
    packet_list frames;
} call_speech;

typedef struct {
    unsigned id; /* the caller's to set, at random */
    /* To be read: */
    call_state state;
    int turn, silences; /* the second counts the answers missed in a row */
    bool answered;      /* ever */
    bool in_any;
    const char *mode; /* of the latest turn */
    double least_seconds, progress_before, progress_after;
    /* Its own: */
    still_picture *picture;
    buffer message;
    int baud, stalls;
    double needs_db[OFDM_MODES], chosen_at_db;
    const ofdm_mode *chosen; /* NULL while probing */
    answer known;
    size_t sent;
    bool can_use_any;
    int bursts; /* of `any`, sent so far */
} call;

/* A time limit in the options is taken as for `phone`. `baud` is 0 for sound. */
call *call_create(const still_picture *picture, const still_tx_options *options, int baud,
                  still_error *error);
bool call_awaits(const call *c, const answer *heard);
/* Whether it says that the far end has this very picture. */
bool call_is_confirmed(const call *c, const answer *heard);
/* For a line that is digital from end to end, as far as is known: the first turn is the picture in `cable`.
 */
void call_skip_probing(call *c);
/* `heard` is NULL for the first turn and when no answer came. `out` borrows from the call. */
void call_turn(call *c, const answer *heard, call_speech *out);
void call_destroy(call *c);

/* What the far unit says. */
void call_answer(const answer *reply, int baud, call_speech *out);
/* Takes the frames over. */
still_tx *call_sound(call_speech *speech, double level_db, still_error *error);

#endif
