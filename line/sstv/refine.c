/* The second look at a picture's sync pulses, when all of them are known. Their times lie on a straight or
 * gently bent line between lost samples, and their frequencies on a smooth curve between retunes. Both are
 * fitted by iteratively reweighted least squares. */
#include "line/sstv/track.h"

enum { PHASES = 8, REACH = 5, MOST_TEMPLATE = IQ_MOST_SYNC + 20 };
#define TUNING_SECONDS 12.0 /* either side, over which the frequency is taken to change evenly */

#define LEAST_RETUNE_HZ 18.0 /* six levels; a smaller step is smoothed over */
/* Noise does not reach this many standard deviations in a picture's few hundred lines. */
#define RETUNE_DEVIATIONS 6.0
/* An optional term must explain this part of the scatter, and be four standard deviations clear of noise. */
#define LEAST_EXPLAINED 0.2
#define LEAST_F_RATIO 16.0
/* Misses within these are never outliers. */
#define LEAST_SPREAD_SAMPLES 0.3
#define LEAST_SPREAD_HZ 3

typedef struct {
    double x[SSTV_MOST_LINES], y[SSTV_MOST_LINES], weight[SSTV_MOST_LINES];
    int count;
} series;

/* A pulse's SNR, share / (1 - share), but at most 10 so that no one pulse rules. */
static double weight_of(const line_mark *mark)
{
    return mark->heard ? mark->share / (1.1 - mark->share) : 0;
}

/* Least squares, by polynomials that are orthogonal under the weights. A term of degree `optional` is kept
 * only if it stands well clear of the scatter. */
static void fit_polynomial(const series *s, const double *weights, int degree, int optional, double *fit)
{
    double basis[3][SSTV_MOST_LINES], norms[3];
    memset(fit, 0, (size_t)s->count * sizeof *fit);
    for (int d = 0; d <= degree; d++) {
        for (int i = 0; i < s->count; i++)
            basis[d][i] = d ? basis[d - 1][i] * s->x[i] : 1;
        for (int lower = 0; lower < d; lower++) {
            double overlap = 0;
            for (int i = 0; i < s->count; i++)
                overlap += weights[i] * basis[d][i] * basis[lower][i];
            for (int i = 0; i < s->count; i++)
                basis[d][i] -= overlap / norms[lower] * basis[lower][i];
        }
        double along = 0, scatter = 0;
        norms[d] = 1e-6;
        for (int i = 0; i < s->count; i++) {
            norms[d] += weights[i] * basis[d][i] * basis[d][i];
            along += weights[i] * basis[d][i] * (s->y[i] - fit[i]);
            scatter += weights[i] * pow(s->y[i] - fit[i], 2);
        }
        if (d == optional &&
            along * along / norms[d] < fmax(LEAST_EXPLAINED, LEAST_F_RATIO / s->count) * scatter)
            return;
        for (int i = 0; i < s->count; i++)
            fit[i] += along / norms[d] * basis[d][i];
    }
}

/* Points far from the curve count for less each round. */
static void fit_robustly(const series *s, int degree, int optional, double least_spread, double *fit)
{
    double weights[SSTV_MOST_LINES];
    memcpy(weights, s->weight, sizeof weights);
    for (int round = 0; round < 4; round++) {
        fit_polynomial(s, weights, degree, optional, fit);
        float misses[SSTV_MOST_LINES] = {0};
        int count = 0;
        for (int i = 0; i < s->count; i++)
            if (s->weight[i] > 0)
                misses[count++] = (float)fabs(s->y[i] - fit[i]);
        const double spread = fmax(3 * median(misses, count), least_spread);
        for (int i = 0; i < s->count; i++)
            weights[i] = s->weight[i] / (1 + pow((s->y[i] - fit[i]) / spread, 4));
    }
}

/* The pulse and the black after it, as a sender would have made them, starting a fraction of a sample late.
 */
static int make_template(const sstv_mode *m, double late, cplx *out)
{
    const sstv_part *sync = sstv_part_with(m, SSTV_SYNC_HZ);
    const double edge = IQ_MS * sync->ms,
                 end = edge + (sync[1].content == SSTV_BLACK_HZ ? IQ_MS * sync[1].ms : 0);
    for (int i = 0; i < (int)end + 3; i++)
        out[i] = (float)clamp(fmin(i - late, end - (i - late)) + 0.5, 0, 1) *
                 phasor(-TAU * (SSTV_BLACK_HZ - SSTV_SYNC_HZ) * sstv_speed(m) / IQ_RATE_HZ *
                        fmax(i - late - edge, 0));
    return (int)end + 3;
}

static double time_exactly(const iq_buffer *t, const line_mark *mark, const cplx *templates, int length)
{
    cplx z[MOST_TEMPLATE + 2 * REACH];
    const int64_t from = llround(mark->time) - REACH;
    iq_copy(t, from, length + 2 * REACH, SSTV_SYNC_HZ + mark->offset_hz, z);
    float most = -1;
    double best = 0;
    for (int step = 0; step < 2 * REACH * PHASES; step++) {
        cplx sum = 0;
        for (int i = 0; i < length; i++)
            sum += z[step / PHASES + i] * templates[step % PHASES * MOST_TEMPLATE + i];
        best = power_of(sum) > most ? (double)step / PHASES : best;
        most = fmaxf(most, power_of(sum));
    }
    return (double)from + best;
}

/* A straight line, or a parabola if the path was changing. */
static void fit_times(const iq_buffer *t, const sstv_mode *m, line_mark *marks, int count, bool exactly)
{
    cplx templates[PHASES * MOST_TEMPLATE];
    int length = 0, heard = 0;
    for (int phase = 0; phase < PHASES; phase++)
        length = make_template(m, (double)phase / PHASES, templates + phase * MOST_TEMPLATE);
    series s = {.count = count};
    const double origin = marks[0].time, usual = marks[count - 1].length;
    for (int i = 0; i < count; i++) {
        s.x[i] = i;
        s.y[i] = (exactly && marks[i].heard ? time_exactly(t, &marks[i], templates, length) : marks[i].time) -
                 origin - i * usual;
        s.weight[i] = weight_of(&marks[i]);
        heard += marks[i].heard;
    }
    if (heard < 4)
        return;
    double fit[SSTV_MOST_LINES];
    fit_robustly(&s, 2, 2, LEAST_SPREAD_SAMPLES, fit);
    for (int i = 0; i < count; i++) {
        marks[i].time = origin + i * usual + fit[i];
        marks[i].length = plausible_length(m, usual + (fit[count - 1] - fit[0]) / (count - 1));
    }
}

/* The step between the `width` values before `at` and those from it on, beyond their usual slope. */
static double step_at(const series *s, int at, int width, double slope)
{
    double step = 0;
    for (int i = 0; i < width; i++)
        step += (s->y[at + i] - s->y[at - 1 - i] - slope * (s->x[at + i] - s->x[at - 1 - i])) / width;
    return fabs(step);
}

/* Change-point detection, over as few lines as the noise allows. */
static void find_retunes(track *k, const double *measured)
{
    series s = {.count = 0};
    float rises[SSTV_MOST_LINES] = {0};
    for (int i = 0; i < k->count; i++) {
        k->marks[i].retuned = false;
        s.x[s.count] = i;
        s.y[s.count] = measured[i];
        s.count += k->marks[i].heard;
    }
    if (s.count < 8)
        return;
    for (int i = 1; i < s.count; i++)
        rises[i - 1] = (float)(s.y[i] - s.y[i - 1]);
    const double slope = median(rises, s.count - 1);
    for (int i = 0; i < s.count - 1; i++)
        rises[i] = (float)fabs(rises[i] - slope);
    const double deviation = 1.48 * median(rises, s.count - 1); /* of a difference, if it is Gaussian */
    const int width =
        (int)clamp(pow(RETUNE_DEVIATIONS * deviation / (2 * LEAST_RETUNE_HZ), 2) + 1, 2, s.count);
    const double least = fmax(LEAST_RETUNE_HZ, RETUNE_DEVIATIONS * deviation / sqrt(width));
    for (int at = width; at + width <= s.count; at++) {
        const double step = step_at(&s, at, width, slope);
        bool greatest = step > least;
        for (int other = max_int(at - width, width);
             greatest && other <= at + width && other + width <= s.count; other++)
            greatest = step_at(&s, other, width, slope) <= step;
        k->marks[(int)s.x[at]].retuned = greatest;
    }
}

static void fit_offsets_between(line_mark *marks, const double *measured, int count, int reach)
{
    for (int i = 0; i < count; i++) {
        const int from = clamp_int(i - reach, 0, max_int(count - 2 * reach, 0));
        series s = {.count = min_int(2 * reach + 1, count - from)};
        int heard = 0;
        for (int n = 0; n < s.count; n++) {
            const line_mark *mark = &marks[from + n];
            s.x[n] = n;
            s.y[n] = measured[from + n];
            s.weight[n] = weight_of(mark);
            heard += mark->heard;
        }
        if (heard < 2)
            continue;
        double fit[SSTV_MOST_LINES];
        fit_robustly(&s, 1, heard < s.count / 2 ? 1 : -1, LEAST_SPREAD_HZ, fit);
        marks[i].offset_hz = fit[i - from];
        marks[i].drift_hz = fit[1] - fit[0];
    }
}

static void fit_offsets(track *k, const iq_buffer *t)
{
    const int length = sync_length(k->start.mode), reach = (int)(TUNING_SECONDS * IQ_RATE_HZ / k->length);
    double measured[SSTV_MOST_LINES] = {0};
    for (int i = 0; i < k->count; i++)
        measured[i] = k->marks[i].offset_hz + iq_mistuning(t, llround(k->marks[i].time) + 2, length - 3,
                                                           SSTV_SYNC_HZ + k->marks[i].offset_hz);
    find_retunes(k, measured);
    for (int from = 0, to = 1; from < k->count; from = to++) {
        while (to < k->count && !k->marks[to].retuned)
            to++;
        fit_offsets_between(k->marks + from, measured + from, to - from, reach);
    }
}

void track_refine(track *k, const iq_buffer *t)
{
    for (int round = 0; round < 3; round++) {
        for (int from = 0, to = 1; from < k->count; from = to++) {
            /* Lines before the first that was heard have no times of their own, and go with those after. */
            for (int heard = k->marks[from].heard; to < k->count && !(k->marks[to].jumped && heard > 1); to++)
                heard += k->marks[to].heard;
            fit_times(t, k->start.mode, k->marks + from, to - from, round > 0);
        }
        if (round < 2)
            fit_offsets(k, t);
    }
}
