/* Puts rows that have times on the screen's own time base. */
#include <math.h>
#include <stdlib.h>

#include "traces.h"

#define DAY_SECONDS 86400.0
#define GAP_STEPS 4 /* usual steps between two rows, past which the trace breaks off */
/* Rows at other rates would be a dot or a slow line at 400 samples a second, so they get one sample a usual
 * step. */
#define LEAST_RATE_HZ 20.0
#define MOST_RATE_HZ 4000.0

bool timed_rows_add(timed_rows *rows, const timed_row *row, still_error *error)
{
    if (rows->count == MOST_SAMPLES)
        return REFUSE(error, "it has more than the limit of %d samples", MOST_SAMPLES);
    if ((rows->count & (rows->count - 1)) == 0) {
        void *more = realloc(rows->at, (size_t)(2 * rows->count + 1) * sizeof *rows->at);
        if (!more)
            return REFUSE(error, "out of memory");
        rows->at = more;
    }
    rows->at[rows->count++] = *row;
    return true;
}

/* A time of day starts again at midnight. */
static double step_to(const timed_rows *rows, long i)
{
    const double step = rows->at[i].time - rows->at[i - 1].time;
    return step < -0.99 * DAY_SECONDS && step > -DAY_SECONDS ? step + DAY_SECONDS : step;
}

bool timed_rows_rise(const timed_rows *rows, bool strictly)
{
    long still = 0;
    for (long i = 1; i < rows->count; i++) {
        if (!(step_to(rows, i) >= 0))
            return false;
        still += step_to(rows, i) == 0;
    }
    return rows->count > 2 && (strictly ? !still : still < rows->count / 4);
}

bool traces_take_rows(traces *t, const timed_rows *rows, still_error *error)
{
    t->channels = rows->channels;
    for (long i = 0; i < rows->count; i++)
        if (!traces_add(t, rows->at[i].values, error))
            return false;
    return true;
}

static int by_size(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The median, of a spread of them. */
static double usual_step(const timed_rows *rows)
{
    enum { TAKEN = 1001 };
    double steps[TAKEN];
    for (long i = 0; i < TAKEN; i++)
        steps[i] = step_to(rows, 1 + (long)((double)i * (double)(rows->count - 1) / TAKEN));
    qsort(steps, TAKEN, sizeof *steps, by_size);
    return steps[TAKEN / 2];
}

/* The samples after row i - 1, which is at `from`, up to row i at `to`: both counted in samples. */
static bool join(traces *t, const timed_row *row, double from, double to, bool gap, still_error *error)
{
    const double near = 0.05; /* as times are rounded */
    while ((double)t->count <= to + near) {
        const double ahead = (double)t->count - from, share = ahead / (to - from);
        float sample[MOST_CHANNELS];
        for (int c = 0; c < MOST_CHANNELS; c++)
            sample[c] = (double)t->count > to - near ? row->values[c]
                        : gap                        ? NAN
                              : (float)(row[-1].values[c] + share * (row->values[c] - row[-1].values[c]));
        if (!traces_add(t, sample, error))
            return false;
    }
    return true;
}

bool traces_take_timed(traces *t, const timed_rows *rows, double unit_s, still_error *error)
{
    const double usual = usual_step(rows), rate_hz = 1 / (usual * unit_s);
    const bool real_time = rate_hz >= LEAST_RATE_HZ && rate_hz <= MOST_RATE_HZ;
    const double step = real_time ? 1 / (SAMPLES_A_SECOND * unit_s) : usual;
    if (!(step > 0))
        return traces_take_rows(t, rows, error);
    SAY(t, real_time ? "; %.4g rows a second, drawn in real time" : "; a sample for each %.4g of the time",
        real_time ? rate_hz : step);
    t->channels = rows->channels;
    bool fine = traces_add(t, rows->at[0].values, error);
    double at = 0;
    for (long i = 1; fine && i < rows->count; i++) {
        const double to = at + step_to(rows, i) / step;
        fine = to < MOST_SAMPLES
                   ? join(t, &rows->at[i], at, to, step_to(rows, i) > GAP_STEPS * usual, error)
                   : REFUSE(error, "its times span more than the limit of %d samples", MOST_SAMPLES);
        at = to;
    }
    return fine;
}
