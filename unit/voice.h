/* One transmission for a port of either kind: sound, or the characters of a serial line. */
#ifndef UNIT_VOICE_H
#define UNIT_VOICE_H

#include "line/port/port.h"
#include "tx/fast/call.h"
#include "unit/options.h"

#define SERIAL_PAUSE_SECONDS 0.6 /* before a picture: the format's half second, and some to spare */

typedef struct {
    still_tx *sound;
    buffer characters;
    size_t total, done; /* samples or characters */
    double seconds;
} voice;

/* What the command line asks of the sender. False is wrong usage. */
bool voice_choose(const options *o, still_tx_options *how, still_shape *shape, still_error *error);
/* 0 for sound. */
int chosen_baud(const options *o);
/* `baud` is 0 for sound. */
bool voice_open(voice *v, const still_picture *picture, const still_tx_options *how, int baud,
                still_error *error);
/* Takes its frames over. */
bool voice_of_speech(voice *v, call_speech *speech, int baud, double level_db, still_error *error);
/* Writes the next twentieth of a second, unless `done` has reached `total`. */
bool voice_step(voice *v, port *p, still_error *error);
void voice_close(voice *v);

/* Silence, or a pause. */
bool port_rest(port *p, double seconds, still_error *error);

#endif
