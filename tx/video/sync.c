#include "tx/video/sync.h"

#include "line/dsp.h"

#include <stdlib.h>

#include "line/dsp.h"

/* Microseconds from a line's sync edge; these suit every standard. */
#define TIP_FROM 1.2
#define TIP_TO 3.8
#define PORCH_FROM 5.6
#define PORCH_TO 8.9
#define EDGE_REACH 9.0 /* a tape's head switch moves a line by several microseconds */

enum { MOST_POINTS = 1 << 17, MOST_PULSES = 1024, BLOCK_US = 70 };

float waveform_mean(const waveform *w, double from, double to)
{
    const long first = (long)clamp(ceil(from - (double)w->first), 0, (double)w->count - 1);
    const long end = (long)clamp(ceil(to - (double)w->first), (double)first + 1, (double)w->count);
    quad sum = {0};
    long i = first;
    for (; i + 4 <= end; i += 4)
        sum += quad_load(w->samples + i);
    for (; i < end; i++)
        sum[0] += w->samples[i];
    return quad_sum(sum) / (float)(end - first);
}

/* Finds where, near `rough`, the signal leaves blanking for sync. It goes by the area under the edge, which
 * is exact for any symmetrical edge and averages the noise. */
static double refine_edge(const waveform *w, const sync_lock *lock, double rough)
{
    const double reach = fmax(0.5 * w->per_us, 1.6), first = ceil(rough - reach), end = ceil(rough + reach);
    if (first < (double)w->first)
        return lock->time;
    const float high = (waveform_mean(w, first, end) - lock->blank) / lock->height + 1;
    return first - 0.5 + clampf(high, 0, 1) * (end - first);
}

/* The falling edge nearest to the expected one that is followed by two microseconds of sync; NaN if none. */
static double find_edge(const waveform *w, const sync_lock *lock)
{
    const double stride = fmax(0.25 * w->per_us, 1), half = fmax(0.45 * w->per_us, 0.5);
    const float middle = lock->blank - lock->height / 2;
    for (int n = 0; n * stride < 2 * EDGE_REACH * w->per_us; n++) {
        const double at = lock->time + (n % 2 ? -(n + 1) : n) * stride / 2 - stride / 2;
        const float before = (waveform_mean(w, at - half, at + half) - middle) / lock->height;
        const float after =
            (waveform_mean(w, at + stride - half, at + stride + half) - middle) / lock->height;
        if (before >= 0 && after < 0 &&
            (waveform_mean(w, at + 0.6 * w->per_us, at + 2.1 * w->per_us) - middle) / lock->height < -0.15F)
            return refine_edge(w, lock, refine_edge(w, lock, at + stride * before / (before - after)));
    }
    return NAN;
}

/* On the lock's scale: 0 is blanking and -1 is sync. */
static float level_at(const waveform *w, const sync_lock *lock, double time, double from_us, double to_us)
{
    return (waveform_mean(w, time + from_us * w->per_us, time + to_us * w->per_us) - lock->blank) /
           lock->height;
}

sync_line sync_follow(const waveform *w, sync_lock *lock, int direction)
{
    const double edge = find_edge(w, lock), time = isnan(edge) ? lock->time : edge;
    sync_line line = {
        .time = time,
        .blank = 0,
        .height = 0,
        .broad = {level_at(w, lock, time, 12, 24) < -0.6F, level_at(w, lock, time, 42, 54) < -0.6F}};
    const float tip = level_at(w, lock, time, TIP_FROM, TIP_TO),
                porch = level_at(w, lock, time, PORCH_FROM, PORCH_TO);
    const bool whole_pulse = level_at(w, lock, time, 3, 4) < porch - 0.5F; /* not an equalising one */
    if (!isnan(edge) && !line.broad[0] && fabsf(porch) < 0.5F) {
        lock->blank += porch * lock->height;
        if (whole_pulse)
            lock->height *= 1 + (clampf(porch - tip, 0.5F, 1.5F) - 1) / 16;
    }
    if (!isnan(edge))
        lock->period += direction * clamp(edge - lock->time, -w->per_us, w->per_us) / 64;
    lock->period = clamp(lock->period, 60 * w->per_us, 68 * w->per_us);
    lock->missed = isnan(edge) ? lock->missed + 1 : 0;
    lock->time = time + direction * lock->period;
    line.blank = lock->blank;
    line.height = lock->height;
    return line;
}

/* The signal smoothed over a microsecond, twice a microsecond, less the lowest level nearby. */
typedef struct {
    float points[MOST_POINTS];
    int count;
    float range; /* of a usual line */
} outline;

static void make_outline(const waveform *w, int64_t from, float sign, outline *o)
{
    enum { BLOCK = 2 * BLOCK_US };
    float ranges[MOST_POINTS / BLOCK];
    const int blocks =
        min_int((int)((double)(w->first + w->count - from) / w->per_us / BLOCK_US), COUNT(ranges));
    o->count = blocks * BLOCK;
    for (int b = 0; b < blocks; b++) {
        float *points = o->points + b * BLOCK, least = INFINITY, most = -INFINITY;
        for (int i = 0; i < BLOCK; i++) {
            const double time = (double)from + (b * BLOCK + i) * w->per_us / 2;
            points[i] = sign * waveform_mean(w, time - w->per_us / 2, time + w->per_us / 2);
            least = fminf(least, points[i]);
            most = fmaxf(most, points[i]);
        }
        for (int i = 0; i < BLOCK; i++)
            points[i] -= least;
        ranges[b] = most - least;
    }
    o->range = blocks ? median(ranges, blocks) : 0;
}

typedef struct {
    int lines; /* pulses of the width of line sync, a line after another */
    float period_us, start_us;
} evidence;

static evidence slice(const outline *o, float threshold)
{
    float periods[MOST_PULSES], starts[MOST_PULSES];
    int lines = 0, broad = 0;
    for (int i = 1, start = 0, previous = -1000; i < o->count && lines < MOST_PULSES; i++) {
        const bool low = o->points[i] < threshold, was_low = o->points[i - 1] < threshold;
        start = low && !was_low ? i : start;
        if (low || !was_low)
            continue;
        const int width = i - start; /* in half microseconds */
        broad += width > 40 && width < 124;
        if (width < 7 || width > 12)
            continue;
        if (abs(start - previous - 128) <= 6) {
            starts[lines] = (float)start / 2;
            periods[lines++] = (float)(start - previous) / 2;
        }
        previous = start;
    }
    if (lines < o->count / 128 / 2 || lines < 100 || broad < 2)
        return (evidence){0};
    float sum = 0;
    for (int i = 0; i < lines; i++)
        sum += periods[i];
    return (evidence){.lines = lines, .period_us = sum / (float)lines, .start_us = starts[lines / 2]};
}

bool sync_find(const waveform *w, int64_t from, sync_lock *lock)
{
    /* Sync is 30 % of a white line and all of a black one. */
    static const float thresholds[] = {0.12F, 0.18F, 0.27F, 0.4F, 0.55F};
    outline *o = calloc(1, sizeof *o);
    evidence best = {0};
    for (int inverted = 0; o && inverted < 2; inverted++) {
        make_outline(w, from, inverted ? -1 : 1, o);
        for (int i = 0; i < COUNT(thresholds); i++) {
            const evidence e = slice(o, thresholds[i] * o->range);
            best = e.lines > best.lines ? e : best;
        }
    }
    free(o);
    if (!best.lines)
        return false;
    *lock = (sync_lock){.time = (double)from + best.start_us * w->per_us,
                        .period = best.period_us * w->per_us,
                        .blank = 0,
                        .height = 1,
                        .missed = 0};
    const float porch = level_at(w, lock, lock->time, PORCH_FROM, PORCH_TO),
                tip = level_at(w, lock, lock->time, TIP_FROM, TIP_TO);
    if (!(fabsf(porch - tip) > 1e-6F))
        return false;
    lock->blank = porch;
    lock->height = porch - tip;
    /* Walking back to the start settles the period and the levels too. */
    while (lock->time - lock->period > (double)from - 2 * w->per_us)
        sync_follow(w, lock, -1);
    return true;
}
