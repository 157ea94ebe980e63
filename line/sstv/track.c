#include "line/sstv/track.h"

#include <stdlib.h>

enum { JUMP_LINES = 4, LEAST_GATE = 4, MOST_GATE = 60 };
#define FIRST_VARIANCE 400.0 /* 5 ms, squared */
#define SYNC_VARIANCE 2.0

static void reset_covariance(track *k)
{
    k->covariance[0] = FIRST_VARIANCE;
    k->covariance[1] = 0;
    k->covariance[2] = pow((0.001 + k->start.mode->slack) * k->length, 2);
}

void track_begin(track *k, const sstv_start *start)
{
    *k = (track){*start, .next = start->time, .length = start->length, .offset_hz = start->offset_hz,
                 .presence = 0.5F};
    reset_covariance(k);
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
    const double miss =
                     clamp(iq_mistuning(t, llround(k->next) + 2, length - 4, SSTV_SYNC_HZ + k->offset_hz),
                           -50, 50),
                 gain = clamp(length / 200.0, 0.12, 0.4);
    k->offset_hz += gain * miss;
    k->drift_hz += gain * gain / 3 * miss;
}

/* The pulses of the last few lines all stood at one wrong place: samples were lost, or the start was wrong.
 */
static void follow_jump(track *k)
{
    if (k->count < JUMP_LINES)
        return;
    line_mark *recent = k->marks + k->count - JUMP_LINES;
    const double usual = line_length(k->start.mode),
                 length = (recent[JUMP_LINES - 1].stray - recent[0].stray) / (JUMP_LINES - 1);
    if (!(fabs(length - usual) < 1.5 + (0.0012 + k->start.mode->slack) * usual))
        return;
    for (int i = 0; i < JUMP_LINES; i++)
        if (!(fabs(recent[i].stray - recent[0].stray - i * length) < 4))
            return;
    k->length = plausible_length(k->start.mode, length);
    for (int i = 0; i < JUMP_LINES; i++) {
        k->heard += !recent[i].heard;
        recent[i] = (line_mark){recent[i].stray, k->length, k->offset_hz, 1, true, i == 0, NAN};
    }
    k->next = recent[JUMP_LINES - 1].time;
    k->presence = 1;
    reset_covariance(k);
}

void track_line(track *k, const iq_buffer *t)
{
    const sstv_mode *m = k->start.mode;
    float shares[IQ_MOST_LINE];
    const int count = (int)k->length, middle = count / 2,
              gate = clamp_int((int)(3 * sqrt(k->covariance[0] + SYNC_VARIANCE)), LEAST_GATE, MOST_GATE);
    const int64_t from = llround(k->next) - middle;
    iq_tone(t, from, count, sync_length(m), SSTV_SYNC_HZ + k->offset_hz, shares);
    /* A header's stop bit runs into the first pulse, whose start so tells nothing. */
    const bool blind = !k->count && sync_place(m) == 0;
    const int near = strongest(shares, middle - gate, middle + gate),
              anywhere = strongest(shares, 0, count - 1);
    const bool heard = shares[near] > sync_threshold(m) * (gate > 20 ? 1.3F : 1) &&
                       shares[near] > 0.7F * shares[anywhere] && abs(near - middle) < gate;
    if (heard && !blind) {
        correct(k, (double)(from + near));
        retune(k, t);
    }
    k->marks[k->count++] =
        (line_mark){k->next,
                    k->length,
                    k->offset_hz,
                    shares[near],
                    heard && !blind,
                    false,
                    !heard && shares[anywhere] > 1.4F * sync_threshold(m) ? (double)(from + anywhere) : NAN};
    k->heard += heard;
    k->presence += 0.25F * ((float)heard - k->presence);
    follow_jump(k);
    k->last_heard = k->marks[k->count - 1].heard && k->presence > 0.55F ? k->count : k->last_heard;
    k->next += k->length;
    k->offset_hz += k->drift_hz;
    k->drift_hz *= heard ? 0.998 : 0.95;
    k->covariance[0] += 2 * k->covariance[1] + k->covariance[2] + 0.02;
    k->covariance[1] += k->covariance[2];
    k->covariance[2] += pow(2e-6 * k->length, 2);
}
