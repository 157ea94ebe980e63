#include "line/sstv/track.h"

#include <stdlib.h>

enum { LEAST_LINES = 6, JUMP_LINES = 4, LEAST_GATE = 4, MOST_GATE = 60 };
#define FIRST_VARIANCE 400.0  /* 5 ms, squared */
#define SYNC_VARIANCE 2.0     /* of a pulse's measured time, at about 5 dB */
#define CLOCK_DEVIATION 0.003 /* of the line's length, before any is measured */
#define TIME_NOISE 0.02       /* the variance that each line adds to the time, as a path changes */
#define LENGTH_NOISE 2e-6     /* the deviation that it adds to the length, as a clock wanders */
#define MOST_RETUNE_HZ 200.0  /* black is 300 Hz from sync */
#define JUMP_SECONDS 8.0      /* after a longer silence, pulses in another place are another picture's */
/* Each line adds its pulse's prominence less the first, so noise gains nothing. Three good lines reach the
 * second. */
#define NEUTRAL_PROMINENCE 3.5F
#define ENOUGH_EVIDENCE 24.0F

/* The rest are empirical. The SSTV tests of noise, fades and retunes are what a change must pass. */
#define MOST_MISS_HZ 50 /* that one pulse can count for */
#define LEAST_ALPHA 0.12
#define MOST_ALPHA 0.4
#define ALPHA_SAMPLES 200.0 /* between those, alpha is a pulse's length over this */
#define DRIFT_KEPT 0.998    /* from line to line */
#define DRIFT_KEPT_UNHEARD 0.95
#define LEAST_OF_STRONGEST 0.7F /* a pulse in the gate, against the strongest anywhere in its line */
/* A pulse must pass the threshold by more where there are more places for noise to make one. */
#define WIDE_GATE_MARGIN 1.3F
#define ANYWHERE_MARGIN 1.4F
#define RETUNED_MARGIN 1.3F    /* a pulse at a new frequency, against that at the old */
#define RETUNED_OF_USUAL 0.75F /* and against those before it */
#define JUMP_LENGTH_ERROR 1.5  /* in samples, beyond the clock's */
#define JUMP_TIME_ERROR 4
#define PRESENCE_WEIGHT 0.25F /* of each line, in a running mean */
#define STEADY_PRESENCE 0.55F
enum { WIDE_GATE = 20, USUAL_OVER_LINES = 8 };

bool track_is_picture(const track *k)
{
    return k->heard >= LEAST_LINES && k->last_heard >= LEAST_LINES && k->most_evidence > ENOUGH_EVIDENCE;
}

double track_seconds_lost(const track *k)
{
    return (k->count - k->last_heard) * k->length / IQ_RATE_HZ;
}

static void reset_covariance(track *k)
{
    k->covariance[0] = FIRST_VARIANCE;
    k->covariance[1] = 0;
    k->covariance[2] = pow((CLOCK_DEVIATION + k->start.mode->slack) * k->length, 2);
}

void track_begin(track *k, const sstv_start *start)
{
    *k = (track){.start = *start,
                 .next = start->time,
                 .length = start->length,
                 .offset_hz = start->offset_hz,
                 .presence = 0.5F};
    reset_covariance(k);
}

double track_end(const track *k)
{
    const line_mark *last = &k->marks[k->count - 1];
    return last->time + last->length * (1 - sync_place(k->start.mode) / line_length(k->start.mode));
}

double track_due(const track *k)
{
    return k->next - sync_place(k->start.mode) + k->length;
}

static int strongest(const float *shares, int from, int to)
{
    int best = from;
    for (int i = from; i <= to; i++)
        best = shares[i] > shares[best] ? i : best;
    return best;
}

static void correct(track *k, double time)
{
    double *p = k->covariance;
    const double miss = time - k->next, gain = p[0] / (p[0] + SYNC_VARIANCE),
                 length_gain = p[1] / (p[0] + SYNC_VARIANCE);
    k->next += gain * miss;
    k->length = plausible_length(k->start.mode, k->length + length_gain * miss);
    p[2] -= length_gain * p[1];
    p[1] *= 1 - gain;
    p[0] *= 1 - gain;
}

/* Long pulses tell the frequency better, and need it better. */
static void retune(track *k, const iq_buffer *t)
{
    const int length = sync_length(k->start.mode);
    const double miss = clamp(iq_mistuning(t, llround(k->next) + 2, length - 4, SSTV_SYNC_HZ + k->offset_hz),
                              -MOST_MISS_HZ, MOST_MISS_HZ),
                 gain = clamp(length / ALPHA_SAMPLES, LEAST_ALPHA, MOST_ALPHA);
    k->offset_hz += gain * miss;
    k->drift_hz += gain * gain / 3 * miss; /* beta, for about critical damping */
}

/* The pulses of the last few lines all stood at one wrong place: samples were lost, or the start was wrong.
 */
static void follow_jump(track *k)
{
    if (k->count < JUMP_LINES || track_seconds_lost(k) > JUMP_SECONDS)
        return;
    line_mark *recent = k->marks + k->count - JUMP_LINES;
    const double usual = line_length(k->start.mode),
                 length = (recent[JUMP_LINES - 1].stray - recent[0].stray) / (JUMP_LINES - 1);
    if (!(fabs(length - usual) < JUMP_LENGTH_ERROR + (MOST_CLOCK_ERROR + k->start.mode->slack) * usual))
        return;
    for (int i = 0; i < JUMP_LINES; i++)
        if (!(fabs(recent[i].stray - recent[0].stray - i * length) < JUMP_TIME_ERROR))
            return;
    k->length = plausible_length(k->start.mode, length);
    for (int i = 0; i < JUMP_LINES; i++) {
        k->heard += !recent[i].heard;
        recent[i].time = recent[i].stray;
        recent[i].length = k->length;
        recent[i].share = 1;
        recent[i].heard = true;
        recent[i].jumped = i == 0;
        recent[i].stray = NAN;
    }
    k->next = recent[JUMP_LINES - 1].time;
    k->presence = 1;
    reset_covariance(k);
}

static float share_at(const track *k, const iq_buffer *t, double offset_hz)
{
    return iq_sync_share(t, k->start.mode, k->next, LEAST_GATE, offset_hz);
}

/* If the pulse is in its place, as clear as ever, but at another frequency. */
static void follow_retune(track *k, const iq_buffer *t)
{
    const double step_hz = IQ_RATE_HZ / (4.0 * sync_length(k->start.mode));
    const int steps = (int)(MOST_RETUNE_HZ / step_hz);
    float most = fmaxf(RETUNED_MARGIN * share_at(k, t, k->offset_hz),
                       fmaxf(2 * sync_threshold(k->start.mode), RETUNED_OF_USUAL * k->usual_share));
    double best_hz = k->offset_hz;
    for (int step = -steps; most < 1 && step <= steps; step++) {
        const float share = share_at(k, t, k->offset_hz + step * step_hz);
        best_hz = share > most ? k->offset_hz + step * step_hz : best_hz;
        most = fmaxf(most, share);
    }
    k->offset_hz = best_hz;
}

void track_line(track *k, const iq_buffer *t)
{
    if (k->heard >= JUMP_LINES)
        follow_retune(k, t);
    const sstv_mode *m = k->start.mode;
    float shares[IQ_MOST_LINE], powers[IQ_MOST_LINE];
    const int count = (int)k->length, middle = count / 2,
              gate = clamp_int((int)(3 * sqrt(k->covariance[0] + SYNC_VARIANCE)), LEAST_GATE, MOST_GATE);
    const int64_t from = llround(k->next) - middle;
    iq_tone_powers(t, from, count, sync_length(m), SSTV_SYNC_HZ + k->offset_hz, shares, powers);
    /* A header's stop bit runs into the first pulse, whose start so tells nothing. */
    const bool blind = !k->count && sync_place(m) == 0;
    const int near = strongest(shares, middle - gate, middle + gate),
              anywhere = strongest(shares, 0, count - 1);
    const float prominence = iq_prominence(powers, count, sync_length(m), near);
    const bool heard = prominence > NEUTRAL_PROMINENCE &&
                       shares[near] > sync_threshold(m) * (gate > WIDE_GATE ? WIDE_GATE_MARGIN : 1) &&
                       shares[near] > LEAST_OF_STRONGEST * shares[anywhere] && abs(near - middle) < gate;
    if (heard && !blind) {
        correct(k, (double)(from + near));
        retune(k, t);
        k->usual_share += (shares[near] - k->usual_share) / (float)min_int(k->heard + 1, USUAL_OVER_LINES);
    }
    const bool was_spliced = k->spliced_at > 0 && k->next > k->spliced_at;
    k->spliced_at = was_spliced ? 0 : k->spliced_at;
    k->marks[k->count++] = (line_mark){
        .time = k->next,
        .length = k->length,
        .offset_hz = k->offset_hz,
        .share = shares[near],
        .heard = heard && !blind,
        .jumped = was_spliced,
        .stray = !heard && shares[anywhere] > ANYWHERE_MARGIN * sync_threshold(m) ? (double)(from + anywhere)
                                                                                  : NAN};
    k->evidence = fmaxf(k->evidence + (heard ? prominence : 1) - NEUTRAL_PROMINENCE, 0);
    k->most_evidence = fmaxf(k->most_evidence, k->evidence);
    k->heard += heard;
    k->presence += PRESENCE_WEIGHT * ((float)heard - k->presence);
    follow_jump(k);
    k->last_heard = k->marks[k->count - 1].heard && k->presence > STEADY_PRESENCE ? k->count : k->last_heard;
    k->next += k->length;
    k->offset_hz += k->drift_hz;
    k->drift_hz *= heard ? DRIFT_KEPT : DRIFT_KEPT_UNHEARD;
    k->covariance[0] += 2 * k->covariance[1] + k->covariance[2] + TIME_NOISE;
    k->covariance[1] += k->covariance[2];
    k->covariance[2] += pow(LENGTH_NOISE * k->length, 2);
}

void track_go_back(track *k, int count, double later, double spliced_at)
{
    k->start.time += later;
    k->count = k->last_heard = count;
    k->heard = 0;
    for (line_mark *mark = k->marks; mark < k->marks + count; mark++) {
        mark->time += later;
        mark->stray = NAN;
        k->heard += mark->heard;
    }
    const line_mark *last = &k->marks[count - 1];
    k->length = last->length;
    k->next = last->time + last->length;
    k->offset_hz = last->offset_hz;
    k->presence = 1;
    k->spliced_at = spliced_at;
    k->covariance[0] = 4 * SYNC_VARIANCE;
    k->covariance[1] = k->covariance[2] = 0;
}

void track_again(track *k, const iq_buffer *t)
{
    const int count = k->count;
    const sstv_start start = {.mode = k->start.mode,
                              .time = k->marks[0].time,
                              .length = k->marks[0].length,
                              .offset_hz = k->marks[0].offset_hz,
                              .headed = k->start.headed};
    track_begin(k, &start);
    while (k->count < count)
        track_line(k, t);
}
