#include "line/sstv/speed.h"

enum {
    LEAST_LINES = 5,
    MOST_LINES = 16,
    REACH_MS = 10, /* by which a header's end may be misjudged */
    CHUNK_MS = 1000,
    MOST_MS = (LEAST_LINES + 1) * IQ_MOST_LINE / IQ_MS + CHUNK_MS,
};
#define FOLDED_SECONDS 2.5
/* The tracker follows a speed within the second by itself. One beyond it must fit so much better than those
 * within the first; at 0.7 % and with no noise, it fits 1.8 times better. */
#define RIGHT_SPEED_ERROR 0.003
#define TRACKED_SPEED_ERROR 0.006
#define LEAST_ADVANTAGE 1.5F

typedef struct {
    double speed, late_ms;
    float share;
} fit;

static int lines_folded(const sstv_mode *m)
{
    return clamp_int((int)(FOLDED_SECONDS * IQ_RATE_HZ / line_length(m)), LEAST_LINES, MOST_LINES);
}

/* From the header's end to the first pulse, as header_read() has it. */
static double lead_of(const sstv_mode *m)
{
    return sync_place(m) > 0 ? sync_place(m) + sync_length(m) / 2.0 : 0;
}

static double span_of(const sstv_mode *m)
{
    return (lead_of(m) + lines_folded(m) * line_length(m)) / (1 - MOST_SPEED_ERROR) + 2 * REACH_MS * IQ_MS;
}

double speed_due(const sstv_start *start)
{
    return start->time - lead_of(start->mode) + span_of(start->mode) + IQ_MOST_SYNC;
}

/* The first pulse is left out, as the header's stop bit runs into it. */
static fit fit_speed(const float *shares, const sstv_mode *m, double speed)
{
    fit best = {.speed = speed};
    const int lines = lines_folded(m);
    const double lead_ms = lead_of(m) / IQ_MS / speed, line_ms = line_length(m) / IQ_MS / speed;
    for (int late = 0; late < 2 * REACH_MS; late++) {
        float share = 0;
        for (int line = 1; line <= lines; line++)
            share += shares[late + (int)(lead_ms + line * line_ms + 0.5)] / (float)lines;
        if (share > best.share)
            best = (fit){.speed = speed, .late_ms = late - REACH_MS, .share = share};
    }
    return best;
}

bool speed_find(const iq_buffer *t, sstv_start *start, sstv_mode *as_played)
{
    const sstv_mode *m = start->mode;
    const double header_end = start->time - lead_of(m), span_ms = span_of(m) / IQ_MS;
    float shares[MOST_MS] = {0}, chunk[CHUNK_MS * IQ_MS];
    for (int at = 0; at <= span_ms; at += CHUNK_MS) {
        iq_tone(t, llround(header_end) + (at - REACH_MS) * IQ_MS, COUNT(chunk), sync_length(m),
                SSTV_SYNC_HZ + start->offset_hz, chunk);
        for (int i = 0; i < CHUNK_MS; i++)
            shares[at + i] = chunk[i * IQ_MS];
    }
    fit best = {0}, right = {0};
    const int steps = (int)(MOST_SPEED_ERROR * span_ms); /* Each moves the last pulse by a millisecond. */
    for (int step = -steps; step <= steps; step++) {
        const fit tried = fit_speed(shares, m, 1 + step / span_ms);
        best = tried.share > best.share ? tried : best;
        if (fabs(tried.speed - 1) < RIGHT_SPEED_ERROR + m->slack && tried.share > right.share)
            right = tried;
    }
    if (fabs(best.speed - 1) < TRACKED_SPEED_ERROR + m->slack ||
        best.share < fmaxf(LEAST_ADVANTAGE * right.share, 2 * sync_threshold(m)))
        return false;
    *as_played = sstv_mode_at_speed(m, best.speed);
    start->mode = as_played;
    start->time = header_end + best.late_ms * IQ_MS + lead_of(as_played);
    start->length = line_length(as_played);
    return true;
}
