/* One thing to be said on a line of either kind: sound, or the characters of a serial line. */
#ifndef STATION_TRANSMISSION_H
#define STATION_TRANSMISSION_H

#include "station/turn.h"

enum { STEPS_A_SECOND = 20, LINE_STEP = LINE_RATE_HZ / STEPS_A_SECOND };
#define SERIAL_PAUSE_SECONDS 0.6 /* before a picture: the format's half second, and some to spare */

typedef struct {
    still_tx *sound;
    buffer characters;
    int baud;           /* 0 for sound */
    size_t total, done; /* samples or characters */
    double seconds;
} transmission;

bool transmission_open(transmission *t, const still_picture *picture, const still_tx_options *how, int baud,
                       still_error *error);
/* Takes the turn's packets over. */
bool transmission_of_turn(transmission *t, turn *what, int baud, double level_db, still_error *error);
/* Gives up to the next twentieth of a second, in the room of LINE_STEP floats. Returns how many samples or
 * characters. */
size_t transmission_read(transmission *t, void *block);
void transmission_close(transmission *t);

#endif
