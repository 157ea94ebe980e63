#include "rx/serial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/classic/mend.h"
#include "rx/fast/assembly.h"

#define PAUSE_SECONDS 0.35 /* the format's half second, less what buffers and polling can take from it */
enum { LEAST_WORDS = STILL_CLASSIC_SIDE }; /* fewer are the noise of a plug going in */

struct rx_serial {
    rx_sink sink;
    assembly assembly;
    bool packets; /* since the last pause, so the characters are no classic words */
    uint8_t recent[SERIAL_PACKET_CHARACTERS];
    still_picture *picture;
    still_report report;
    double last_seconds, packet_seconds;
    int count;
    word words[CLASSIC_PIXELS];
};

rx_serial *rx_serial_create(rx_sink sink, still_error *error)
{
    rx_serial *rx = allocate(1, sizeof *rx, error);
    if (!rx || !(rx->picture = still_picture_create((still_shape){0}, error))) {
        free(rx);
        return NULL;
    }
    rx->sink = sink;
    rx->assembly.sink = &rx->sink;
    return rx;
}

const rx_sink *rx_serial_sink(const rx_serial *rx)
{
    return &rx->sink;
}

static void report(rx_serial *rx)
{
    rx->report.progress = (double)rx->count / CLASSIC_PIXELS;
    rx->report.seconds = rx->last_seconds - rx->report.start_seconds;
    const bool maybe_packet =
        rx->count <= SERIAL_PACKET_CHARACTERS && memcmp(rx->picture->levels, serial_mark, SERIAL_MARK) == 0;
    if (rx->count >= LEAST_WORDS && !maybe_packet)
        rx_report(&rx->sink, &rx->report);
}

static void finish_words(rx_serial *rx)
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
        finish_words(rx);
}

/* The line's speed is not known here, so a packet is timed by the one before it. */
static void take_character(rx_serial *rx, uint8_t character)
{
    uint8_t bytes[SERIAL_PACKET_BYTES];
    memmove(rx->recent, rx->recent + 1, sizeof rx->recent - 1);
    rx->recent[sizeof rx->recent - 1] = character;
    const double seconds = clamp(rx->last_seconds - rx->packet_seconds, 0.05, 12);
    const ofdm_frame frame = {
        .bytes = bytes,
        .size = sizeof bytes,
        .start_seconds = rx->last_seconds - seconds,
        .seconds = seconds,
        .quality_db = NAN,
        .figures = {.snr_db = NAN, .shift_hz = NAN, .clock_ppm = NAN},
    };
    if (packet_from_characters(rx->recent, bytes) && assembly_take(&rx->assembly, &frame) >= 0) {
        rx->packets = true;
        rx->count = 0;
        rx->packet_seconds = rx->last_seconds;
    }
    if (!rx->packets)
        take_word(rx, character);
}

void rx_serial_finish(rx_serial *rx)
{
    finish_words(rx);
    assembly_finish(&rx->assembly);
}

void rx_serial_write(rx_serial *rx, const uint8_t *characters, size_t count, double seconds)
{
    assembly_wait(&rx->assembly, seconds);
    if (!count) {
        if (seconds - rx->last_seconds > PAUSE_SECONDS) {
            finish_words(rx);
            assembly_pause(&rx->assembly, seconds);
            rx->packets = false;
            rx->packet_seconds = seconds;
        }
        return;
    }
    rx->last_seconds = seconds;
    for (size_t i = 0; i < count; i++)
        take_character(rx, characters[i] & CLASSIC_WHITE);
    report(rx);
}

void rx_serial_destroy(rx_serial *rx)
{
    if (!rx)
        return;
    assembly_clear(&rx->assembly);
    still_picture_destroy(rx->picture);
    free(rx);
}
