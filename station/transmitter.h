/* Keeps a live line fed: with a transmission when there is one, and else with silence. Before a transmission
 * come the delay in which a radio is keyed, the tone that trips its VOX, and the signature by which an echo
 * is known. */
#ifndef STATION_TRANSMITTER_H
#define STATION_TRANSMITTER_H

#include "station/echo.h"
#include "station/transmission.h"

enum { TRANSMITTER_BLOCK = ECHO_SIGNATURE + 8 * LINE_RATE_HZ / 100 };
#define CARD_DELAY_SECONDS 0.2 /* from a card's queue to its socket, at most */

/* What a radio needs around a transmission. Zeroed, there is none. */
typedef struct {
    bool has_key;
    double lead_s, vox_s, tail_s;
} keying;

typedef struct {
    /* The caller's to set: */
    int baud; /* 0 for sound */
    keying keying;
    double level_db;
    /* Its own: */
    transmission transmission;
    bool busy;           /* until the last of it has left the line; a radio is keyed for this long */
    long tones;          /* steps of it, still to be played */
    const echo *signing; /* whose signature is still to be played */
    double now, queued_s, starts_at, ends_at;
} transmitter;

/* Tells it the time, and how much has been taken from it but not yet played. */
void transmitter_advance(transmitter *t, double now, double queued_s);
/* Takes the transmission over. `signing` may be NULL. */
void transmitter_say(transmitter *t, transmission *what, const echo *signing);
/* The next samples or characters, in the room of TRANSMITTER_BLOCK floats. Only a serial line may get none.
 */
size_t transmitter_read(transmitter *t, void *block);
double transmitter_progress(const transmitter *t);
/* Drops what has not yet been read. */
void transmitter_hush(transmitter *t);

/* One step of the tone that trips a VOX. */
void vox_tone(double level_db, float samples[LINE_STEP]);

#endif
