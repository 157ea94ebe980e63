/* Listens for slow-scan television: decides where pictures begin and end. */
#include <stdlib.h>

#include "line/baseband.h"
#include "line/sstv/header.h"
#include "line/sstv/sync_search.h"
#include "rx/listener.h"
#include "rx/sstv/canvas.h"

enum { LEAST_LINES = 6, TRIAL_LINES = 16, LATE = 2 * SCAN_MARGIN };
#define FADE_SECONDS 15.0 /* without sync, after which the picture is over */
#define HEADER_SECONDS 0.91
#define LOST_SECONDS 2.0 /* after which another picture may take over */

typedef struct {
    rx_outlet *outlet;
    baseband *sound;
    int64_t position, searched;
    double free_from;   /* the end of the last picture */
    sstv_start pending; /* a header that came during a picture, perhaps from another station */
    canvas *canvas;     /* NULL between pictures */
    header_reader header;
    sync_search sync_search;
    track track;
    iq_buffer iq_buffer;
} listener;

static void report(const listener *l, bool final, int dead)
{
    const track *k = &l->track;
    const sstv_mode *m = k->start.mode;
    const int per_line = m->width * m->rows_a_line;
    float snrs[SSTV_MOST_LINES];
    double offset_hz = 0;
    for (int i = 0; i < k->count; i++) {
        snrs[i] = k->marks[i].snr_db;
        offset_hz += k->marks[i].offset_hz / k->count;
    }
    const double clock = k->marks[k->count - 1].length / line_length(m);
    still_report r = {.mode = m->name,
                      .picture = l->canvas->picture,
                      .final = final,
                      .complete = k->count == sstv_lines(m) && !dead,
                      .progress = (double)k->count / sstv_lines(m),
                      .start_seconds = fmax(k->start.time - sync_place(m), 0) / IQ_RATE_HZ,
                      .seconds = k->count * k->length / IQ_RATE_HZ,
                      .lost_pixels = final ? (sstv_lines(m) - k->count + dead) * per_line : 0};
    report_figures(&r, (line_figures){median(snrs, k->count), offset_hz + SSTV_SYNC_HZ * (clock - 1),
                                      1e6 * (clock - 1)});
    l->outlet->handler(l->outlet->user, &r);
}

static bool is_picture(const track *k)
{
    return k->heard >= LEAST_LINES && k->last_heard >= LEAST_LINES;
}

static void end_picture(listener *l, bool cut_off)
{
    track *k = &l->track;
    if (l->canvas && is_picture(k)) {
        const int lines = sstv_lines(k->start.mode);
        /* A fade over the last few lines is no reason to drop them, if the picture is known to end there. */
        if (!(k->start.headed && k->count == lines &&
              (k->count - k->last_heard) * k->length < LOST_SECONDS * IQ_RATE_HZ))
            k->count = k->last_heard;
        track_refine(k, &l->iq_buffer);
        /* With no header, it is the end of a picture, unless it was heard to begin and we stopped listening.
         */
        const bool from_top =
            k->start.headed || (cut_off && k->start.time - (double)l->iq_buffer.first > 4 * k->length);
        report(l, true, canvas_finish(l->canvas, &l->iq_buffer, k, from_top ? 0 : lines - k->count));
        l->free_from = k->marks[k->count - 1].time + k->length / 2;
    }
    canvas_destroy(l->canvas);
    l->canvas = NULL;
}

static void begin_picture(listener *l, sstv_start start)
{
    end_picture(l, false);
    l->pending.mode = NULL;
    l->canvas = canvas_create(start.mode);
    track_begin(&l->track, &start);
}

static double seconds_lost(const track *k)
{
    return (k->count - k->last_heard) * k->length / IQ_RATE_HZ;
}

/* A header within a picture is another station's if the picture's own pulses go on after it, and it was not
 * alone. */
static void judge_pending(listener *l)
{
    track *k = &l->track;
    int after = 0, heard = 0, first = k->count;
    bool jumped = false;
    for (; first > 0 && k->marks[first - 1].time > l->pending.time - sync_place(l->pending.mode) -
                                                       HEADER_SECONDS * IQ_RATE_HZ - k->length;
         first--) {
        const bool later = k->marks[first - 1].time > l->pending.time;
        after += later;
        heard += later && k->marks[first - 1].heard;
        jumped |= k->marks[first - 1].jumped;
    }
    if (after < LEAST_LINES)
        return;
    if (!jumped && 2 * heard > after && !l->pending.clear) {
        l->pending.mode = NULL;
        return;
    }
    while (first > 0 && !k->marks[first - 1].heard)
        first--;
    k->last_heard = min_int(k->last_heard, first);
    begin_picture(l, l->pending);
}

static void follow(listener *l, double until)
{
    track *k = &l->track;
    while (l->canvas && track_due(k) <= until) {
        track_line(k, &l->iq_buffer);
        canvas_paint(l->canvas, &l->iq_buffer, k);
        if (k->count == sstv_lines(k->start.mode) || seconds_lost(k) > FADE_SECONDS ||
            (k->count > TRIAL_LINES && !is_picture(k) && seconds_lost(k) > FADE_SECONDS / 2))
            end_picture(l, false);
        else if (is_picture(k))
            report(l, false, 0);
        if (l->pending.mode && l->canvas)
            judge_pending(l);
        else if (l->pending.mode)
            begin_picture(l, l->pending);
    }
}

static void search(listener *l)
{
    const track *k = &l->track;
    sstv_start start;
    if (header_read(&l->header, &l->iq_buffer, &start)) {
        l->pending = start;
        if (!l->canvas || !is_picture(k) || seconds_lost(k) > LOST_SECONDS)
            begin_picture(l, start);
    }
    if (l->iq_buffer.end - l->searched < IQ_RATE_HZ || (l->canvas && seconds_lost(k) < LOST_SECONDS))
        return;
    l->searched = l->iq_buffer.end;
    const double since = l->canvas && is_picture(k) ? k->marks[k->last_heard - 1].time : l->free_from;
    if (sync_search_find(&l->sync_search, &l->iq_buffer, fmax(since, (double)l->iq_buffer.first), &start) &&
        (!l->canvas || start.mode != k->start.mode))
        begin_picture(l, start);
}

static void finish(void *state)
{
    listener *l = state;
    follow(l, (double)l->iq_buffer.end + 0.02 * l->track.length);
    end_picture(l, true);
    l->pending.mode = NULL;
}

static bool hear(void *state, int64_t position, const float *samples)
{
    listener *l = state;
    iq_buffer *t = &l->iq_buffer;
    if (position != l->position || t->end - t->first + RX_BLOCK > IQ_MOST) {
        finish(l);
        t->first = t->end = position / 2;
    }
    l->position = position + RX_BLOCK;
    baseband_write(l->sound, position, samples, RX_BLOCK);
    for (const double now = baseband_now(l->sound); 2 * (double)t->end <= now; t->end++)
        t->samples[t->end - t->first] = baseband_at(l->sound, 2 * (double)t->end);
    search(l);
    /* Half a line more, as a pulse that has jumped may be anywhere in the line about its old place. */
    follow(l, (double)t->end - LATE -
                  (l->canvas ? fmax(sync_place(l->track.start.mode) - l->track.length / 2, 0) : 0));
    if (!l->canvas)
        iq_trim(t, t->end - IQ_IDLE);
    return l->canvas && is_picture(&l->track) && l->track.last_heard == l->track.count;
}

static void destroy(void *state)
{
    listener *l = state;
    baseband_destroy(l->sound);
    fft_destroy(l->header.transform);
    canvas_destroy(l->canvas);
    free(l);
}

static void *create(rx_outlet *outlet, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->outlet = outlet;
    if ((l->sound = baseband_create(
             &(baseband_design){SSTV_MIDDLE_HZ, HALF_BAND_TAPS, half_band, 4 * RX_BLOCK}, error)) &&
        (l->header.transform = fft_create(HEADER_FFT, false, error)))
        return l;
    destroy(l);
    return NULL;
}

const rx_family rx_sstv = {create, hear, finish, destroy};
