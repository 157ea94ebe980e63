/* One thing to be sent on a line of either kind: sound, or the characters of a serial line. */
#ifndef STATION_TRANSMISSION_H
#define STATION_TRANSMISSION_H

#include "station/turn.h"

/* A transmission is read in steps of a twentieth of a second. */
enum { STEPS_A_SECOND = 20, STEP_MOST_SAMPLES = WIDEBAND_HZ / STEPS_A_SECOND };

typedef struct {
    still_tx *sound;
    buffer characters;
    int rate_hz;        /* of the sound */
    int baud;           /* 0 for sound */
    size_t total, done; /* samples or characters */
    double seconds;
} transmission;

/* Takes the sound over. False if that is NULL. */
bool transmission_of_sound(transmission *t, still_tx *sound);
/* In a mode whose sound is the picture itself. */
bool transmission_of_scan(transmission *t, const still_picture *picture, const still_tx_options *how,
                          tx_mode mode, int baud, still_error *error);
bool transmission_of_items(transmission *t, const item *items, int count, const link_options *how,
                           still_error *error);
/* Takes the turn's packets over. */
bool transmission_of_turn(transmission *t, turn *what, int baud, double level_db, still_error *error);
/* Gives the next step, in the room of STEP_MOST_SAMPLES floats. Returns how many samples or characters. */
size_t transmission_read(transmission *t, void *block);
void transmission_close(transmission *t);

#endif
