/* Runs a station on its ports. Every front end uses this one loop, whatever the line:
 *
 *     driver d = {.station = s, .in = p, .out = p};
 *     if (driver_start(&d, seed, &error))
 *         while (wanted && driver_step(&d, &error) == DRIVER_RUNNING)
 *             continue;
 *     driver_stop(&d);
 *
 * Time is that of the input. With no input, it is that of the output. */
#ifndef STATION_DRIVER_H
#define STATION_DRIVER_H

#include "station/port.h"
#include "station/station.h"

/* Keys a radio, or releases it. It is called at every step. */
typedef struct {
    bool (*set)(void *user, bool keyed, still_error *error);
    void *user;
} driver_key;

/* Takes a copy of a block of `bytes`, for station_decode() in another thread. */
typedef struct {
    void (*write)(void *user, const heard_block *block, size_t bytes);
    void *user;
} driver_decoder;

/* Has the larger sizes of photographs coded elsewhere, so that the sound need not wait. It is called at every
 * step, and uses station_take_order() and station_take_size(). */
typedef struct {
    void (*step)(void *user, station *s);
    void *user;
} driver_coder;

/* It borrows all that it points to. The caller sets the first group of fields, and zeroes the rest. */
typedef struct {
    station *station;
    port *in, *out; /* Either may be NULL, and they may be the same. */
    keying keying;
    driver_key key;         /* zeroed if there is none */
    driver_decoder decoder; /* zeroed to decode within the step */
    driver_coder coder;     /* zeroed to code within the step, which will do only for a file */

    double seconds;
    float loudest;  /* the input's peak since the caller last cleared it */
    int64_t frames; /* read, or with no input written */
    int64_t clipped;
    long glitches;
} driver;

typedef enum { DRIVER_RUNNING, DRIVER_ENDED, DRIVER_FAILED } driver_status;

/* The two ends of a line need different seeds. */
bool driver_start(driver *d, uint64_t seed, still_error *error);
/* Writes what is due, and reads one block. On a live line it takes a few hundredths of a second. DRIVER_ENDED
 * is the end of a recording or a call. */
driver_status driver_step(driver *d, still_error *error);
/* These are the two halves of a step, for a caller that sets its own pace. */
bool driver_write(driver *d, still_error *error);
driver_status driver_read(driver *d, still_error *error);
/* Releases the key, and then disconnects the station. The ports stay open. */
void driver_stop(driver *d);

#endif
