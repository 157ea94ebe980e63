#include "line/sstv/sync_search.h"

enum {
    WINDOW = 18,
    TUNING_STEP_HZ = 120,
    CHUNK_MS = 1000,
    MOST_MS = IQ_MOST_LINE / IQ_MS,
    MARGIN_MS = 40
};
#define LEAST_CONTRAST 0.16F
#define MOST_CLOCK_ERROR 0.0011

static void catch_up(sync_search *r, const iq_buffer *t)
{
    const int64_t end_ms = (t->end - WINDOW) / IQ_MS;
    const int fresh = (int)clamp((double)(end_ms - r->end_ms), 0, SEARCH_KEPT_MS);
    for (int tuning = 0; tuning < SEARCH_TUNINGS; tuning++) {
        float *kept = r->shares[tuning], shares[CHUNK_MS * IQ_MS];
        memmove(kept, kept + fresh, (size_t)(SEARCH_KEPT_MS - fresh) * sizeof *kept);
        for (int at = SEARCH_KEPT_MS - fresh; at < SEARCH_KEPT_MS; at += CHUNK_MS) {
            const int count = min_int(CHUNK_MS, SEARCH_KEPT_MS - at);
            const int64_t from = (end_ms - SEARCH_KEPT_MS + at) * IQ_MS;
            if (from + count * IQ_MS < t->first) {
                memset(kept + at, 0, (size_t)count * sizeof *kept);
                continue;
            }
            iq_tone(t, from, count * IQ_MS, WINDOW, SSTV_SYNC_HZ + (tuning - 1) * TUNING_STEP_HZ, shares);
            for (int i = 0; i < count; i++)
                kept[at + i] = shares[i * IQ_MS];
        }
    }
    r->end_ms = end_ms;
}

static int lines_judged(const sstv_mode *m)
{
    return clamp_int((int)(3.0 * IQ_RATE_HZ / line_length(m)), 10, 24);
}

/* Improves `best` if the lines at this length show a pulse with more contrast. */
static void fold(const sync_search *r, int tuning, const sstv_mode *m, double line_ms, sstv_start *best,
                 float *contrast)
{
    const int lines = lines_judged(m), length = (int)line_ms,
              inside = max_int((sync_length(m) - WINDOW) / IQ_MS, 0);
    const double first = SEARCH_KEPT_MS - MARGIN_MS - lines * line_ms;
    float sum[MOST_MS + 2 * MARGIN_MS] = {0};
    for (int line = 0; line < lines; line++) {
        const float *from = r->shares[tuning] + lround(first + line * line_ms) - MARGIN_MS;
        for (int i = 0; i < length + 2 * MARGIN_MS - 1; i++)
            sum[i] += from[i];
    }
    const float *pulse = sum + MARGIN_MS;
    for (int i = 0; i < length; i++) {
        if (pulse[i] <= *contrast * (float)lines)
            continue;
        /* A pulse at a half or a third of the line as well belongs to a faster mode. */
        float elsewhere = fmaxf(pulse[i - 5], pulse[i + inside + 5]);
        for (int part = 2; part <= 3; part++)
            elsewhere = fmaxf(elsewhere, pulse[(i + inside / 2 + length / part) % length]);
        const float got = (fminf(pulse[i], pulse[i + inside]) - elsewhere) / (float)lines;
        if (got > *contrast) {
            *contrast = got;
            *best = (sstv_start){m, IQ_MS * ((double)(r->end_ms - SEARCH_KEPT_MS) + first + i),
                                 IQ_MS * line_ms, (tuning - 1) * TUNING_STEP_HZ};
        }
    }
}

static float sync_at(const iq_buffer *t, const sstv_start *s, int line)
{
    enum { REACH = 6 };
    float shares[2 * REACH + 1], most = 0;
    iq_tone(t, llround(s->time + line * s->length) - REACH, COUNT(shares), sync_length(s->mode),
              SSTV_SYNC_HZ + s->offset_hz, shares);
    for (int i = 0; i < COUNT(shares); i++)
        most = fmaxf(most, shares[i]);
    return most;
}

static void tune(const iq_buffer *t, sstv_start *s)
{
    sstv_start trial = *s;
    float most = 0;
    for (int step = -20; step <= 20; step++) {
        float sum = 0;
        trial.offset_hz = 10 * step;
        for (int line = 0; line < lines_judged(s->mode); line++)
            sum += sync_at(t, &trial, line);
        s->offset_hz = sum > most ? trial.offset_hz : s->offset_hz;
        most = fmaxf(most, sum);
    }
}

/* Whether the line after the pulse is about as loud as the pulse, and lies between black and white. */
static bool picture_follows(const iq_buffer *t, const sstv_start *s, int line)
{
    cplx z[IQ_MOST_LINE], turn = 0;
    const int sync = sync_length(s->mode), length = (int)s->length;
    iq_copy(t, llround(s->time + line * s->length), length, SSTV_MIDDLE_HZ + s->offset_hz, z);
    float powers[2] = {0};
    for (int i = 1; i < length; i++) {
        powers[i >= sync] += power_of(z[i]) / (float)(i < sync ? sync : length - sync);
        turn += i > sync ? z[i] * conjf(z[i - 1]) : 0;
    }
    return powers[1] > powers[0] / 6 && powers[1] < 6 * powers[0] &&
           fabs(cargf(turn) / TAU * IQ_RATE_HZ) < 470 &&
           cabsf(turn) > 0.3F * powers[1] * (float)(length - sync);
}

/* Checks it line by line, and moves the start back to the first line that was heard. */
static bool confirm(const iq_buffer *t, double since, sstv_start *s)
{
    const int lines = lines_judged(s->mode);
    tune(t, s);
    int good = 0, first = lines;
    for (int line = lines - 1, misses = 0; s->time + line * s->length > since && (line >= 0 || misses < 4);
         line--) {
        const bool heard = sync_at(t, s, line) > 1.2F * sync_threshold(s->mode) &&
                           (line == lines - 1 || picture_follows(t, s, line));
        good += heard && line >= 0;
        first = heard && (!misses || line >= 0) ? line : first;
        misses = heard ? 0 : misses + 1;
    }
    s->time += first * s->length;
    return 5 * good >= 4 * lines;
}

bool sync_search_find(sync_search *r, const iq_buffer *t, double since, sstv_start *start)
{
    catch_up(r, t);
    float best = 0;
    for (const sstv_mode *m = sstv_modes; m < sstv_modes + SSTV_MODES; m++) {
        const double line_ms = sstv_ms_before(m, NULL), reach = MOST_CLOCK_ERROR + m->slack;
        const int steps = (int)ceil(reach * line_ms * lines_judged(m) / 3);
        if ((double)t->end - since < 0.8 * lines_judged(m) * line_length(m))
            continue;
        sstv_start found = {0};
        float contrast = fmaxf(LEAST_CONTRAST, best);
        for (int i = 0; i < SEARCH_TUNINGS * (2 * steps + 1); i++) {
            const int step = i / SEARCH_TUNINGS - steps;
            fold(r, i % SEARCH_TUNINGS, m, line_ms * (1 + reach * step / steps), &found, &contrast);
        }
        if (found.mode && confirm(t, since, &found)) {
            best = contrast;
            *start = found;
        }
    }
    return best > 0;
}
