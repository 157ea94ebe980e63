#include "rx/serial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/classic/mend.h"

#define PAUSE_SECONDS 0.35 /* the format's half second, less what buffers and polling can take from it */
enum { LEAST_WORDS = STILL_CLASSIC_SIDE }; /* fewer are the noise of a plug going in */

struct rx_serial {
    still_rx_handler *handler;
    void *user;
    still_picture *picture;
    still_report report;
    double last_seconds;
    int count;
    word words[CLASSIC_PIXELS];
};

rx_serial *rx_serial_create(still_rx_handler *handler, void *user, still_error *error)
{
    rx_serial *rx = allocate(1, sizeof *rx, error);
    if (!rx || !(rx->picture = still_picture_create((still_shape){0}, error))) {
        free(rx);
        return NULL;
    }
    rx->handler = handler;
    rx->user = user;
    return rx;
}

static void report(rx_serial *rx)
{
    rx->report.progress = (double)rx->count / CLASSIC_PIXELS;
    rx->report.seconds = rx->last_seconds - rx->report.start_seconds;
    if (rx->count >= LEAST_WORDS)
        rx->handler(rx->user, &rx->report);
}

void rx_serial_finish(rx_serial *rx)
{
    if (!rx->count)
        return;
    /* Short by less than a row, characters were dropped on the way; by more, the sender stopped. */
    mend_picture(rx->words, rx->count, rx->count > CLASSIC_PIXELS - STILL_CLASSIC_SIDE, rx->picture->levels,
                 &rx->report.lost_pixels, &rx->report.damaged_pixels);
    rx->report.final = true;
    rx->report.complete = rx->count == CLASSIC_PIXELS;
    report(rx);
    rx->count = 0;
}

static void take_word(rx_serial *rx, uint8_t level)
{
    if (!rx->count) {
        memset(rx->picture->levels, 0, CLASSIC_PIXELS);
        rx->report = (still_report){.mode = "classic",
                                    .picture = rx->picture,
                                    .start_seconds = rx->last_seconds,
                                    .snr_db = NAN,
                                    .shift_hz = NAN,
                                    .clock_ppm = NAN};
    }
    rx->words[rx->count] = (word){level, WORD_GOOD};
    rx->picture->levels[rx->count] = level;
    if (++rx->count == CLASSIC_PIXELS)
        rx_serial_finish(rx);
}

void rx_serial_write(rx_serial *rx, const uint8_t *characters, size_t count, double seconds)
{
    if (!count) {
        if (seconds - rx->last_seconds > PAUSE_SECONDS)
            rx_serial_finish(rx);
        return;
    }
    rx->last_seconds = seconds;
    for (size_t i = 0; i < count; i++)
        take_word(rx, characters[i] & CLASSIC_WHITE);
    report(rx);
}

void rx_serial_destroy(rx_serial *rx)
{
    if (rx)
        still_picture_destroy(rx->picture);
    free(rx);
}
