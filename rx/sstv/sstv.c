/* Listens for slow-scan television: decides where pictures begin and end. */
#include <stdlib.h>

#include "line/baseband.h"
#include "line/sstv/header.h"
#include "line/sstv/room.h"
#include "line/sstv/speed.h"
#include "line/sstv/stall.h"
#include "line/sstv/sync_search.h"
#include "line/sstv/tone_canceller.h"
#include "line/sstv/trailer.h"
#include "rx/listener.h"
#include "rx/sstv/canvas.h"

enum { JUDGED_LINES = 6, TRIAL_LINES = 16, LATE = 2 * SCAN_MARGIN };
#define TRIAL_SECONDS 7.5 /* without sync, after which a header was not followed by a picture */
#define FADE_SECONDS 35.0 /* without sync, after which the picture is over */
#define HEADER_SECONDS 0.91
#define LOST_SECONDS 2.0 /* after which another picture may take over */
#define POOR_DB                                                                                              \
    8.0 /* of SNR, below which Robot 36 has under 23 dB of PSNR in noise, and under 18 dB in echoes */

typedef struct {
    rx_sink *sink;
    baseband *sound;
    int64_t position, searched;
    double free_from;   /* the end of the last picture */
    sstv_start pending; /* a header that came during a picture, perhaps from another station */
    canvas *canvas;     /* NULL between pictures */
    char callsign[FSK_MOST_LETTERS + 1];
    int64_t next_look; /* for that, once all the lines have come */
    sstv_start timed;  /* the header, until its speed has been judged */
    sstv_mode as_played;
    bool has_echoes;
    stall_finder stalls;
    tone_canceller canceller;
    header_reader header;
    sync_search sync_search;
    track track;
    iq_buffer iq_buffer;
} listener;

static void report(const listener *l, bool final, int concealed)
{
    const track *k = &l->track;
    const sstv_mode *m = k->start.mode;
    const int per_line = m->width * m->rows_a_line << m->doubled;
    float snrs[SSTV_MOST_LINES];
    double offset_hz = 0;
    for (int i = 0; i < k->count; i++) {
        snrs[i] = k->marks[i].snr_db;
        offset_hz += k->marks[i].offset_hz / k->count;
    }
    const double clock = k->marks[k->count - 1].length / line_length(m) / sstv_speed(m);
    const double snr_db = median(snrs, k->count);
    const bool is_poor = final && snr_db < POOR_DB, is_spoilt = is_poor && l->has_echoes;
    const int lost = final ? (sstv_lines(m) - k->count) * per_line + (concealed << m->doubled) : 0;
    still_shape shape = picture_shape(l->canvas->picture);
    shape.height *= 2;
    still_picture *doubled = m->doubled ? picture_stretch(l->canvas->picture, shape, NULL) : NULL;
    still_report r = {.reversed = is_reversed(offset_hz),
                      .mode = m->name,
                      .picture = doubled ? doubled : l->canvas->picture,
                      .final = final,
                      .complete = k->count == sstv_lines(m) && !concealed && !is_spoilt,
                      .progress = (double)k->count / sstv_lines(m),
                      .start_seconds =
                          fmax(k->start.time - sync_place(m) - (double)l->stalls.removed, 0) / IQ_RATE_HZ,
                      .seconds = k->count * k->length / IQ_RATE_HZ,
                      .lost_pixels = lost,
                      .damaged_pixels = is_spoilt ? sstv_lines(m) * per_line - lost : 0,
                      .is_poor = is_poor};
    report_figures(&r, (line_figures){.snr_db = snr_db,
                                      .shift_hz = offset_hz + SSTV_SYNC_HZ * (1 - 1 / clock),
                                      .clock_ppm = 1e6 * (clock - 1)});
    if (final)
        memcpy(r.callsign, l->callsign, sizeof l->callsign);
    rx_report(l->sink, &r);
    still_picture_destroy(doubled);
}

static bool has_all_lines(const listener *l)
{
    return l->track.count == sstv_lines(l->track.start.mode);
}

static bool read_callsign(listener *l)
{
    return trailer_callsign(&l->iq_buffer, &l->track, l->callsign);
}

static void end_picture(listener *l, bool cut_off)
{
    track *k = &l->track;
    if (l->canvas && track_is_picture(k)) {
        const int lines = sstv_lines(k->start.mode);
        /* A fade over the last few lines is no reason to drop them, if the picture is known to end there. */
        if (!(k->start.headed && k->count == lines &&
              (k->count - k->last_heard) * k->length < LOST_SECONDS * IQ_RATE_HZ))
            k->count = k->last_heard;
        track_refine(k, &l->iq_buffer);
        read_callsign(l);
        l->has_echoes = room_has_echoes(&l->iq_buffer, k);
        if (l->has_echoes && room_equalise(&l->iq_buffer, k)) {
            track_again(k, &l->iq_buffer);
            track_refine(k, &l->iq_buffer);
        }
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
    l->timed = start.headed ? start : (sstv_start){0};
    l->stalls = (stall_finder){0};
    l->canvas = canvas_create(start.mode);
    track_begin(&l->track, &start);
}

/* If the pulses after a header are not where its mode has them, it may be played at another speed. */
static void judge_speed(listener *l)
{
    if (!l->timed.mode || (double)l->iq_buffer.end < speed_due(&l->timed))
        return;
    sstv_start start = l->timed;
    l->timed.mode = NULL;
    if (4 * l->track.heard > 3 * l->track.count || !speed_find(&l->iq_buffer, &start, &l->as_played))
        return;
    canvas_destroy(l->canvas);
    l->canvas = NULL;
    begin_picture(l, start);
    l->timed.mode = NULL; /* Its speed is known now. */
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
    if (after < JUDGED_LINES)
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
    while (l->canvas && !has_all_lines(l) && track_due(k) <= until) {
        track_line(k, &l->iq_buffer);
        canvas_paint(l->canvas, &l->iq_buffer, k);
        if (track_seconds_lost(k) > FADE_SECONDS ||
            (k->count > TRIAL_LINES && !track_is_picture(k) && track_seconds_lost(k) > TRIAL_SECONDS))
            end_picture(l, false);
        else if (track_is_picture(k))
            report(l, false, 0);
        if (l->pending.mode && l->canvas)
            judge_pending(l);
        else if (l->pending.mode)
            begin_picture(l, l->pending);
    }
}

/* Whether those pulses are in step with the picture's own. */
static bool continues(const track *k, const sstv_start *start)
{
    return fabs(line_length(start->mode) / line_length(k->start.mode) - 1) < 0.001 &&
           fabs(start->offset_hz - k->offset_hz) < MOST_OFFSET_HZ &&
           (track_seconds_lost(k) < TRIAL_SECONDS ||
            fabs(remainder(start->time - k->next, k->length)) < 2 * IQ_MOST_SYNC);
}

/* A whole picture waits only until it is known whether a callsign follows. */
static void await_trailer(listener *l)
{
    if (!l->canvas || !has_all_lines(l) || l->stalls.doubts || l->stalls.latest.to ||
        l->iq_buffer.end < l->next_look)
        return;
    l->next_look = l->iq_buffer.end + IQ_RATE_HZ / 4;
    if (!read_callsign(l))
        return;
    end_picture(l, false);
    if (l->pending.mode)
        begin_picture(l, l->pending);
}

static void search(listener *l, int64_t headers_until)
{
    const track *k = &l->track;
    sstv_start start;
    const int code = header_read(&l->header, &l->iq_buffer, headers_until, &start);
    if (code != NO_CODE && !start.mode) {
        l->sink->signs.unknown_headers++;
        l->sink->signs.unknown_code = code;
    } else if (code != NO_CODE && (start.clear || !l->pending.mode || !l->pending.clear)) {
        l->pending = start;
        if (!l->canvas || has_all_lines(l) || !track_is_picture(k) || track_seconds_lost(k) > LOST_SECONDS)
            begin_picture(l, start);
    }
    if (l->iq_buffer.end - l->searched < IQ_RATE_HZ || l->timed.mode || (l->canvas && l->stalls.latest.to) ||
        (l->canvas && (track_seconds_lost(k) < LOST_SECONDS || k->presence > 0.55F)))
        return;
    l->searched = l->iq_buffer.end;
    const double since = l->canvas && track_is_picture(k) ? k->marks[k->last_heard - 1].time : l->free_from;
    if (sync_search_find(&l->sync_search, &l->iq_buffer, fmax(since, (double)l->iq_buffer.first), &start) &&
        (!l->canvas || !continues(k, &start)))
        begin_picture(l, start);
}

static void finish(void *state)
{
    listener *l = state;
    /* A header just before another mode's signal can have no picture. */
    if (!l->canvas && !l->sink->line_is_claimed)
        search(l, l->iq_buffer.end);
    follow(l, (double)l->iq_buffer.end + 0.02 * l->track.length);
    end_picture(l, true);
    l->pending.mode = l->timed.mode = NULL;
}

static bool hear(void *state, const rx_block *block)
{
    listener *l = state;
    const int64_t position = block->number * RX_NARROW_BLOCK;
    iq_buffer *t = &l->iq_buffer;
    if (position != l->position || t->end - t->first + RX_NARROW_BLOCK > IQ_MOST) {
        finish(l);
        t->first = t->end = position / 2;
        l->canceller = (tone_canceller){.transform = l->canceller.transform};
    }
    l->position = position + RX_NARROW_BLOCK;
    baseband_write(l->sound, position, block->narrow, RX_NARROW_BLOCK);
    for (const double now = baseband_now(l->sound); 2 * (double)t->end <= now;)
        tone_canceller_add(&l->canceller, t, baseband_at(l->sound, 2 * (double)t->end));
    /* Between pictures, headers are read late enough for a whistle that began with one to have been taken
     * out. */
    search(l, t->end - (l->canvas ? 0 : CANCELLER_WINDOW + CANCELLER_HOP));
    judge_speed(l);
    if (l->canvas && track_is_picture(&l->track))
        stall_follow(&l->stalls, t, &l->track, l->canvas->usual_power);
    /* Half a line more, as a pulse that has jumped may be anywhere in the line about its old place. */
    follow(l, (double)t->end - LATE -
                  (l->canvas ? fmax(sync_place(l->track.start.mode) - l->track.length / 2, 0) : 0));
    await_trailer(l);
    if (!l->canvas)
        iq_trim(t, t->end - IQ_IDLE);
    return l->canvas && !has_all_lines(l) && track_is_picture(&l->track) &&
           l->track.last_heard == l->track.count;
}

static void destroy(void *state)
{
    listener *l = state;
    baseband_destroy(l->sound);
    fft_destroy(l->header.transform);
    fft_destroy(l->canceller.transform);
    canvas_destroy(l->canvas);
    free(l);
}

static void *create(rx_sink *sink, still_error *error)
{
    listener *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->sink = sink;
    if ((l->sound = baseband_create(&(baseband_design){.centre_hz = SSTV_MIDDLE_HZ,
                                                       .taps = HALF_BAND_TAPS,
                                                       .kernel = half_band,
                                                       .keep = 4 * SSTV_RATE_HZ / RX_BLOCKS_A_SECOND},
                                    error)) &&
        (l->header.transform = fft_create(HEADER_FFT, false, error)) &&
        (l->canceller.transform = fft_create(CANCELLER_WINDOW, false, error)))
        return l;
    destroy(l);
    return NULL;
}

const rx_family rx_sstv = {
    .create = create,
    .hear = hear,
    .finish = finish,
    .destroy = destroy,
    .claim_lag_blocks = RX_KEPT_BLOCKS,
};
