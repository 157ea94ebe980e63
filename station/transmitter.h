/* Puts one transmission at a time on the line, with what must come before and after it. A radio is keyed in
 * every state but the first and the last. States that the line has no use for are passed over. */
#ifndef STATION_TRANSMITTER_H
#define STATION_TRANSMITTER_H

#include "line/resampler.h"
#include "station/echo.h"
#include "station/line_spec.h"
#include "station/transmission.h"

typedef enum {
    TRANSMITTER_IDLE,
    TRANSMITTER_PAUSE,     /* On a serial line, a pause marks the start. */
    TRANSMITTER_LEAD,      /* Silence, while a radio comes up or the far end finishes the last picture. */
    TRANSMITTER_VOX,       /* A tone trips the radio's voice-operated switch. */
    TRANSMITTER_SIGNATURE, /* See echo.h. */
    TRANSMITTER_SENDING,
    TRANSMITTER_FLUSH,    /* A step of silence pushes the last samples out of the resamplers. */
    TRANSMITTER_DRAINING, /* All is written, but some has still to leave the port. */
    TRANSMITTER_RESTING,  /* between two overs of one transmission */
} transmitter_state;

/* It starts zeroed, and must not be copied. */
typedef struct {
    const line_spec *line;
    double level_db; /* of the sounds that it makes itself */
    transmitter_state state;
    transmission transmission;
    const echo *signing;
    resampler resampler;
    double lead_s;
    size_t at, length; /* samples, within the state */
    double now, queued_s;
    double pause_ends_at;
    bool is_channel_busy; /* The station keeps this up to date. */
    size_t over_ends_at;  /* in the transmission's samples */
    double written_to;    /* when all that has been read will have left the port's queue */
    double released_at;   /* 0 until it has sent something */
    double ends_at;       /* when the last of the transmission will have left the port's queue */
} transmitter;

/* Tells it the time, and how much has been taken from it but not yet played. */
void transmitter_advance(transmitter *t, double now, double queued_s);
/* It also changes that of the transmission under way. */
void transmitter_set_level(transmitter *t, double level_db);
/* Takes the transmission over. It follows at least `gap_s` of silence. `signing` may be NULL. */
void transmitter_start(transmitter *t, transmission *what, double gap_s, const echo *signing);
/* Gives the next samples or characters, in the room of STEP_MOST_SAMPLES floats, and returns how many. With
 * nothing to send that is none, or silence if the line needs feeding. */
size_t transmitter_read(transmitter *t, void *block);
double transmitter_progress(const transmitter *t);
/* The time that the rest of the transmission would take, while that is being read; else 0. */
double transmitter_unread_seconds(const transmitter *t);
/* Stops, and gives back the transmission. If that is started again, it goes on from where it was. */
void transmitter_break_off(transmitter *t, transmission *rest);
/* Drops what has not yet been read. */
void transmitter_stop(transmitter *t);

static inline bool transmitter_is_busy(const transmitter *t)
{
    return t->state != TRANSMITTER_IDLE;
}

static inline bool transmitter_is_on_air(const transmitter *t)
{
    return transmitter_is_busy(t) && t->state != TRANSMITTER_RESTING;
}

/* Whether a radio has rested since its last over. */
static inline bool transmitter_has_rested(const transmitter *t)
{
    return !(t->line->keying.over_s > 0 && t->released_at > 0) || t->now > t->released_at + REST_SECONDS;
}

#endif
