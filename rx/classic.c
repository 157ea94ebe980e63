/* Listens for the classic words on V.27ter. */
#include <stdlib.h>

#include "line/v27/demodulator.h"
#include "line/v27/v27.h"
#include "rx/listener.h"

enum { REPORT_WORDS = 32 }; /* a tenth of a second */
/* The modem holds its decisions for 53 ms, and the framer is adrift a few words later. This is twice that. */
enum { CLAIM_LAG_BLOCKS = 8 };

typedef struct {
    rx_sink *sink;
    v27_demodulator *modem;
    framer *framer;
    still_picture *picture;
    bool open;
    int reported_words;
    still_report report;
} listener;

static void report(listener *l)
{
    const int words = l->reported_words = framer_words(l->framer);
    if (framer_in_step(l->framer) && !l->report.final) {
        report_figures(&l->report, v27_demodulator_figures(l->modem));
        l->report.progress = fmin(1, (double)words / CLASSIC_PIXELS);
        l->report.seconds = 1 + (double)(words * WORD_BITS) / CLASSIC_BIT_RATE; /* with the training */
    }
    rx_report(l->sink, &l->report);
}

static void close_picture(listener *l)
{
    if (l->open && framer_has_picture(l->framer)) {
        framer_finish(l->framer, &l->report.lost_pixels, &l->report.damaged_pixels);
        l->report.final = true;
        l->report.complete = !l->report.lost_pixels && !l->report.damaged_pixels;
        l->report.progress = l->report.complete ? 1 : l->report.progress;
        report(l);
    }
    l->open = false;
}

static void start(void *user, double position)
{
    listener *l = user;
    close_picture(l);
    framer_start(l->framer, l->picture->levels);
    l->report = (still_report){
        .mode = "classic", .picture = l->picture, .start_seconds = fmax(position, 0) / V27_RATE_HZ};
    report_figures(&l->report, v27_demodulator_figures(l->modem));
    l->reported_words = 0;
    l->open = true;
}

static bool take(void *user, dibit next)
{
    listener *l = user;
    if (l->open && !framer_push(l->framer, next))
        close_picture(l);
    return l->open;
}

static bool hear(void *state, const rx_block *block)
{
    listener *l = state;
    const int64_t position = block->number * RX_NARROW_BLOCK;
    v27_demodulate(l->modem, position, block->narrow, RX_NARROW_BLOCK,
                   !l->open || !framer_in_step(l->framer));
    if (l->open && framer_has_picture(l->framer) &&
        framer_words(l->framer) >= l->reported_words + REPORT_WORDS)
        report(l);
    return (l->open && framer_in_step(l->framer)) || v27_is_opening(l->modem);
}

static void finish(void *state)
{
    listener *l = state;
    v27_demodulator_flush(l->modem);
    close_picture(l);
}

static void destroy(void *state)
{
    listener *l = state;
    v27_demodulator_destroy(l->modem);
    framer_destroy(l->framer);
    still_picture_destroy(l->picture);
    free(l);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sink = sink;
    l->modem = v27_demodulator_create(
        (v27_sink){.start = start, .take = take, .user = l, .scope = &sink->scope}, error);
    l->framer = framer_create(error);
    l->picture = still_picture_create((still_shape){0}, error);
    if (l->modem && l->framer && l->picture)
        return l;
    destroy(l);
    return NULL;
}

const rx_family rx_classic = {
    .create = create,
    .hear = hear,
    .finish = finish,
    .destroy = destroy,
    .claim_lag_blocks = CLAIM_LAG_BLOCKS,
};
