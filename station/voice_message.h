/* Writes a batch as a sound file that a messenger will take: compressed, and no longer than it need be. The
 * caller supplies the port that compresses it. */
#ifndef STATION_VOICE_MESSAGE_H
#define STATION_VOICE_MESSAGE_H

#include "station/batch.h"
#include "station/driver.h"

enum { VOICE_MESSAGE_RATE_HZ = WIDEBAND_HZ };

/* It starts zeroed. */
typedef struct {
    driver driver;
    double cut_at_s;
    int quiet_steps; /* that have been written after the sound */
} voice_message;

/* The bits a second with which the batch's mode survives Opus and AAC. */
int voice_message_bit_rate(const batch *all);
/* It takes the batch's items over, and borrows the port. */
bool voice_message_open(voice_message *m, const batch *all, port *out, still_error *error);
/* Writes a twentieth of a second. DRIVER_ENDED when all has been written. */
driver_status voice_message_step(voice_message *m, still_error *error);
void voice_message_close(voice_message *m);

#endif
