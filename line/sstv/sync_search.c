#include "line/sstv/sync_search.h"

enum {
    WINDOW = 18, /* samples: just under the shortest pulse */
    CHUNK_MS = 1000,
    MOST_MS = IQ_MOST_LINE / IQ_MS,
    FOLD_STEP = 16, /* milliseconds that are added up at once */
    MARGIN_MS = 40, /* after the last line, for the end of its pulse, what is beside it, and a FOLD_STEP */
    REACH = IQ_MOST_REACH, /* samples, by which a pulse may be out of place */
    WIDE_EVERY = 4,        /* tries, at which a bad clock and the wrong sideband are thought of too */
};
#define LEAST_CONTRAST 0.16F     /* of a pulse's share over that beside it; about -5 dB of SNR */
#define USUAL_CLOCK_ERROR 0.0011 /* of two ordinary sound cards */
#define UNUSUAL_HANDICAP 0.85F   /* so that of two modes that fit, the one that needs no fault wins */
#define LEAST_STEADINESS 0.35    /* about -3 dB of SNR; a quarter second of noise has it 3 times in 100 */
#define LEAST_PROMINENCE 6.5F /* as a mean over ten lines or more; noise has 1.6, being taken at its best */
#define LEAST_PURITY 0.6      /* of a pulse against its line; one of half the length has about 0.35 */
#define RIVAL_SHARE 0.8F      /* of the pulse's own; noise at 0 dB reaches about 0.6 */
#define NOISE_SHARE 0.65F     /* of so short a window, which noise seldom reaches */

/* The rest are empirical. The SSTV tests of missed headers and of noise are what a change must pass. */
#define JUDGED_SECONDS 3.0 /* of lines, within the next two */
enum { LEAST_JUDGED = 10, MOST_JUDGED = 24 };
#define ENOUGH_OF_JUDGED 0.8 /* must be newer than the last picture */
#define HIGH_SHARE 0.6F      /* of the greatest, above which a moment may be a pulse */
#define HEARD_MARGIN 1.2F    /* over the threshold, as the place of these pulses was searched for */
#define LEAST_COHERENCE 0.3F /* of a line's neighbouring samples; less is noise */
enum {
    MOST_PULSE_DUTY = 5, /* pulses fill less than one part in this many of the time */
    BESIDE_MS = 5,       /* from a pulse, where the line must be free of it */
    FINE_STEP_HZ = 10,
    FINE_STEPS = SEARCH_STEP_HZ / FINE_STEP_HZ,
    MOST_FADE = 6,          /* in power, between a pulse and its line */
    PICTURE_REACH_HZ = 470, /* from the middle: black and white are at 400 */
    MOST_MISSES = 4,        /* lines in a row, on the way back to the first */
};

static double offset_of(int tuning)
{
    return tuning < SEARCH_UPRIGHT_TUNINGS
               ? tuning * SEARCH_STEP_HZ - MOST_OFFSET_HZ
               : -LEAST_MIRROR_HZ - (tuning - SEARCH_UPRIGHT_TUNINGS) * SEARCH_STEP_HZ;
}

static bool is_steady(const iq_buffer *t)
{
    enum { PART = IQ_RATE_HZ / 4, PARTS = 8 };
    int steady = 0;
    for (int i = 1; i <= PARTS; i++)
        steady += iq_steadiness(t, t->end - i * PART, PART) > LEAST_STEADINESS;
    return 2 * steady >= PARTS;
}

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
            iq_tone(t, from, count * IQ_MS, WINDOW, SSTV_SYNC_HZ + offset_of(tuning), shares);
            for (int i = 0; i < count; i++)
                kept[at + i] = shares[i * IQ_MS];
        }
    }
    r->end_ms = end_ms;
}

static int lines_judged(const sstv_mode *m)
{
    return clamp_int((int)(JUDGED_SECONDS * IQ_RATE_HZ / line_length(m)), LEAST_JUDGED, MOST_JUDGED);
}

static float most_of(const float *values, int from, int to)
{
    float most = 0;
    for (int i = from; i < to; i++)
        most = max_float(most, values[i]);
    return most;
}

/* Pulses are a small part of the time, so a tuning at which there are none, or many, need not be folded. */
static bool has_pulses(const float *shares)
{
    enum { RECENT_MS = 3000 };
    const float most = most_of(shares, SEARCH_KEPT_MS - RECENT_MS, SEARCH_KEPT_MS);
    int high = 0;
    for (int i = SEARCH_KEPT_MS - RECENT_MS; i < SEARCH_KEPT_MS; i++)
        high += shares[i] > HIGH_SHARE * most;
    return most > 2 * LEAST_CONTRAST && high < RECENT_MS / MOST_PULSE_DUTY;
}

/* Adds up `count` shares from the start of each line. It may do up to FOLD_STEP more. */
static void add_lines(const float *const *starts, int lines, int count, float *sum)
{
    for (int i = 0; i < count; i += FOLD_STEP) {
        quad parts[FOLD_STEP / 4] = {0};
        for (int line = 0; line < lines; line++)
            for (int part = 0; part < COUNT(parts); part++)
                parts[part] += quad_load(starts[line] + i + 4 * part);
        memcpy(sum + i, parts, sizeof parts);
    }
}

/* How far a pulse that begins at `at` stands over the sound just beside it, or over `elsewhere`. */
static inline float height_of(const float *at, int inside, float elsewhere)
{
    return min_float(at[0], at[inside]) -
           max_float(elsewhere, max_float(at[-BESIDE_MS], at[inside + BESIDE_MS]));
}

/* Improves `best` if the lines at this length show a pulse with more contrast. */
static void fold(const sync_search *r, int tuning, const sstv_mode *m, double line_ms, float handicap,
                 sstv_start *best, float *contrast)
{
    const int lines = lines_judged(m), length = (int)line_ms,
              inside = max_int((sync_length(m) - WINDOW) / IQ_MS, 0);
    const double first = SEARCH_KEPT_MS - MARGIN_MS - lines * line_ms;
    const float *starts[MOST_JUDGED], scale = handicap / (float)lines;
    for (int line = 0; line < lines; line++)
        starts[line] = r->shares[tuning] + lround(first + line * line_ms) - BESIDE_MS;
    float sum[MOST_MS + 2 * MARGIN_MS];
    add_lines(starts, lines, length + inside + 2 * BESIDE_MS, sum);
    const float *pulse = sum + BESIDE_MS, least = *contrast / scale;
    int candidates = 0; /* nearly always none, which this loop finds out four at a time */
    for (int i = 0; i < length; i++)
        candidates += height_of(pulse + i, inside, 0) > least;
    for (int i = 0; candidates && i < length; i++) {
        if (height_of(pulse + i, inside, 0) <= least)
            continue;
        /* A pulse at a half or a third of the line as well belongs to a faster mode. */
        const float elsewhere = max_float(pulse[(i + inside / 2 + length / 2) % length],
                                          pulse[(i + inside / 2 + length / 3) % length]);
        const float got = scale * height_of(pulse + i, inside, elsewhere);
        if (got > *contrast) {
            *contrast = got;
            *best = (sstv_start){.mode = m,
                                 .time = IQ_MS * ((double)(r->end_ms - SEARCH_KEPT_MS) + first + i),
                                 .length = IQ_MS * line_ms,
                                 .offset_hz = offset_of(tuning)};
        }
    }
}

static float sync_at(const iq_buffer *t, const sstv_start *s, int line)
{
    return iq_sync_share(t, s->mode, s->time + line * s->length, REACH, s->offset_hz);
}

static void tune(const iq_buffer *t, sstv_start *s)
{
    sstv_start trial = *s;
    float most = 0;
    const double coarse_hz = s->offset_hz;
    for (int step = -FINE_STEPS; step <= FINE_STEPS; step++) {
        float sum = 0;
        trial.offset_hz = coarse_hz + FINE_STEP_HZ * step;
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
    return powers[1] > powers[0] / MOST_FADE && powers[1] < MOST_FADE * powers[0] &&
           fabs(cargf(turn) / TAU * IQ_RATE_HZ) < PICTURE_REACH_HZ &&
           cabsf(turn) > LEAST_COHERENCE * powers[1] * (float)(length - sync);
}

/* The greatest share of any tone well below sync. */
static float lowest_share(const iq_buffer *t, int64_t from, int count, double offset_hz)
{
    float shares[IQ_MOST_LINE], most = 0;
    for (int below_hz = SSTV_BLACK_HZ - SSTV_SYNC_HZ; below_hz < SSTV_MIDDLE_HZ - SSTV_SYNC_HZ;
         below_hz += SEARCH_STEP_HZ) {
        iq_tone(t, from, count, WINDOW, SSTV_SYNC_HZ - below_hz + offset_hz, shares);
        most = fmaxf(most, most_of(shares, 0, count));
    }
    return most;
}

/* Whether the pulses are more than noise makes, are as long as this mode has them, and have no rival: another
 * pulse in the line, as when the line is several of a faster mode; or a lower one, as when these are but a
 * black stripe. */
static bool pulses_stand_alone(const iq_buffer *t, const sstv_start *s)
{
    const int lines = lines_judged(s->mode), sync = sync_length(s->mode), count = (int)s->length - 2 * sync;
    float prominence = 0, shares[IQ_MOST_LINE], powers[IQ_MOST_LINE];
    int rivalled = 0, lower_ones = 0, short_ones = 0;
    for (int line = 0; line < lines; line++) {
        const int64_t from = llround(s->time + line * s->length) - REACH;
        iq_tone_powers(t, from, count, sync, SSTV_SYNC_HZ + s->offset_hz, shares, powers);
        int at = 0;
        for (int i = 1; i <= 2 * REACH; i++)
            at = shares[i] > shares[at] ? i : at;
        prominence += iq_prominence(powers, count, sync, at) / (float)lines;
        const float own = shares[at], other = most_of(shares, 2 * sync, count);
        short_ones += own < LEAST_PURITY * iq_steadiness(t, from, count);
        rivalled += other > RIVAL_SHARE * own;
        lower_ones += lowest_share(t, from, count, s->offset_hz) > fmaxf(RIVAL_SHARE * own, NOISE_SHARE);
    }
    /* Noise may spoil under half of the lines, but it seldom makes a lower pulse: a fifth of them. */
    return prominence > LEAST_PROMINENCE && 2 * rivalled < lines && 5 * lower_ones < lines &&
           2 * short_ones < lines;
}

/* Checks it line by line, and moves the start back to the first line that was heard. */
static bool confirm(const iq_buffer *t, double since, sstv_start *s)
{
    const int lines = lines_judged(s->mode);
    tune(t, s);
    if (!pulses_stand_alone(t, s))
        return false;
    int good = 0, first = lines;
    for (int line = lines - 1, misses = 0;
         s->time + line * s->length > since && (line >= 0 || misses < MOST_MISSES); line--) {
        const bool heard = sync_at(t, s, line) > HEARD_MARGIN * sync_threshold(s->mode) &&
                           (line == lines - 1 || picture_follows(t, s, line));
        good += heard && line >= 0;
        first = heard && (!misses || line >= 0) ? line : first;
        misses = heard ? 0 : misses + 1;
    }
    s->time += first * s->length;
    return 5 * good >= 4 * lines; /* four in five */
}

static void fold_all_lengths(const sync_search *r, int tuning, const sstv_mode *m, bool wide,
                             sstv_start *found, float *contrast)
{
    const double line_ms = sstv_ms_before(m, NULL), usual = USUAL_CLOCK_ERROR + m->slack,
                 reach = wide ? MOST_CLOCK_ERROR + m->slack : usual;
    const int steps = (int)ceil(reach * line_ms * lines_judged(m) / 3);
    for (int step = -steps; step <= steps; step++) {
        const double error = reach * step / steps;
        fold(r, tuning, m, line_ms * (1 + error),
             fabs(error) > 1.01 * usual || tuning >= SEARCH_UPRIGHT_TUNINGS ? UNUSUAL_HANDICAP : 1, found,
             contrast);
    }
}

static bool find(const sync_search *r, const iq_buffer *t, double since, bool wide, sstv_start *start)
{
    float best = 0;
    for (int tuning = 0; tuning < (wide ? SEARCH_TUNINGS : SEARCH_UPRIGHT_TUNINGS); tuning++) {
        const int modes = has_pulses(r->shares[tuning]) ? SSTV_MODES : 0;
        for (const sstv_mode *m = sstv_modes; m < sstv_modes + modes; m++) {
            sstv_start found = {0};
            float contrast = fmaxf(LEAST_CONTRAST, best);
            if (!m->has_twin && (double)t->end - since >= ENOUGH_OF_JUDGED * lines_judged(m) * line_length(m))
                fold_all_lengths(r, tuning, m, wide, &found, &contrast);
            if (found.mode && confirm(t, since, &found)) {
                best = contrast;
                *start = found;
            }
        }
    }
    return best > 0;
}

bool sync_search_find(sync_search *r, const iq_buffer *t, double since, sstv_start *start)
{
    r->tries = is_steady(t) ? r->tries + 1 : 0;
    if (!r->tries)
        return false;
    catch_up(r, t);
    /* What the narrow search finds may be a part of a reversed picture, so the wide one has the last word. */
    const bool narrow = r->tries % WIDE_EVERY && find(r, t, since, false, start);
    const bool found = ((narrow || r->tries % WIDE_EVERY == 0) && find(r, t, since, true, start)) || narrow;
    r->tries = found ? 0 : r->tries;
    return found;
}
