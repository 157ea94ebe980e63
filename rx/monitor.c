#include "rx/monitor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/pixels.h"
#include "codec/television.h"

enum { MOST_COLUMNS = 1024, FRACTION = 16 }; /* bits, in a position along a row */

struct still_monitor {
    const tv_standard *tv;
    double rate_hz, line; /* samples a line */
    double edge;          /* samples that an edge takes */
    bool straight_edges;
    double start; /* of the next field's first line, in samples from its first sample */
    int field;
    still_picture *monitor_output; /* a row for each picture line of the frame */
    float volts[256];              /* by level, as samples */
    int16_t *samples;
    long count;
};

static bool use_screen(still_monitor *m, still_picture *monitor_output)
{
    if (!monitor_output)
        return false;
    still_picture_destroy(m->monitor_output);
    m->monitor_output = monitor_output;
    for (int level = 0; level <= picture_white(monitor_output); level++)
        m->volts[level] = (float)(TV_VOLT * (m->tv->black_v + (m->tv->white_v - m->tv->black_v) * level /
                                                                  picture_white(monitor_output)));
    return true;
}

static still_shape monitor_output_shape(const still_monitor *m, still_fit fit)
{
    if (m->tv == &tv_original)
        return (still_shape){.fit = fit};
    /* No more columns than samples, so that scaling is also the filter against aliases. */
    return (still_shape){.width = min_int((int)(m->tv->picture_s * m->rate_hz), MOST_COLUMNS),
                         .height = 2 * m->tv->rows,
                         .channels = 1,
                         .bits = 8,
                         .fit = fit};
}

still_monitor *still_monitor_create(still_standard standard, double rate_hz, still_error *error)
{
    if (standard < STILL_PAL || standard > STILL_ORIGINAL ||
        !(rate_hz >= TV_LEAST_RATE_HZ && rate_hz <= TV_MOST_RATE_HZ)) {
        error_set(error, "a monitor needs a standard and a rate from 2.5 to 200 MHz, not %d and %g Hz",
                  standard, rate_hz);
        return NULL;
    }
    still_monitor *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    m->tv = standard == STILL_PAL ? &tv_pal : standard == STILL_NTSC ? &tv_ntsc : &tv_original;
    m->rate_hz = rate_hz;
    m->line = m->tv->line_s * rate_hz;
    /* An edge sharper than two samples would move to the nearest one. A straight ramp keeps its place
     * exactly. */
    m->straight_edges = m->tv->edge_s * rate_hz < 2;
    m->edge = fmax(m->tv->edge_s * rate_hz, 2);
    m->samples = allocate((size_t)(m->line * ceil((double)m->tv->lines / m->tv->fields)) + 2,
                          sizeof *m->samples, error);
    if (m->samples && use_screen(m, still_picture_create(monitor_output_shape(m, STILL_FIT_PAD), error)))
        return m;
    still_monitor_destroy(m);
    return NULL;
}

bool still_monitor_show(still_monitor *m, const still_picture *picture, still_fit fit, still_error *error)
{
    return use_screen(m, picture_scale(picture, 0, monitor_output_shape(m, fit ? fit : STILL_FIT_PAD),
                                       m->tv->aspect, error));
}

/* The shape of an edge, which rises from 0 to 1, that many samples after it. */
static double step(const still_monitor *m, double samples)
{
    const double x = clamp(2 * samples / m->edge, -1, 1);
    return 0.5 + 0.5 * (m->straight_edges ? x : sin(TAU / 4 * x));
}

static long sample_from(const still_monitor *m, double time)
{
    return (long)clamp(ceil(time), 0, (double)m->count);
}

static void draw_pulse(still_monitor *m, double start, tv_pulse pulse)
{
    const double widths[] = {0, m->tv->sync_s, m->tv->equalising_s, m->tv->broad_s},
                 tip = m->tv->sync_v * TV_VOLT;
    if (pulse == PULSE_NONE)
        return;
    const double end = start + widths[pulse] * m->rate_hz, half = m->edge / 2;
    const long flat = sample_from(m, start + half), rising = sample_from(m, end - half),
               last = sample_from(m, end + half);
    const int16_t level = (int16_t)lround(tip);
    for (long n = sample_from(m, start - half); n < flat; n++)
        m->samples[n] = (int16_t)lround(tip * step(m, (double)n - start));
    for (long n = flat; n < rising; n++)
        m->samples[n] = level;
    for (long n = rising; n < last; n++)
        m->samples[n] = (int16_t)lround(tip * step(m, end - (double)n));
}

/* The hardware held each pixel for 400 ns. */
static void draw_held_row(still_monitor *m, double start, const uint8_t *levels)
{
    const double pixel = m->tv->picture_s * m->rate_hz / m->monitor_output->width;
    long n = sample_from(m, start);
    for (int x = 0; x < m->monitor_output->width; x++)
        for (const long end = sample_from(m, start + (x + 1) * pixel); n < end; n++)
            m->samples[n] = (int16_t)(m->volts[levels[x]] + 0.5F);
}

/* `from` and `to` are the part of the row that is shown, in samples from its start. */
static void draw_smooth_row(still_monitor *m, double start, const uint8_t *levels, double from, double to)
{
    const int width = m->monitor_output->width;
    const double columns_a_sample = width / (m->tv->picture_s * m->rate_hz);
    float row[MOST_COLUMNS + 4] = {0};
    for (int x = 0; x < width; x++)
        row[x + 1] = m->volts[levels[x]];
    row[0] = row[1];
    row[width + 1] = row[width + 2] = row[width];
    const long first = sample_from(m, start + from), last = sample_from(m, start + to);
    const int stride = (int)(columns_a_sample * (1 << FRACTION));
    int at = (int)((((double)first - start) * columns_a_sample + 0.5) * (1 << FRACTION));
    for (long n = first; n < last; n++, at += stride) {
        const float *pair = row + (at >> FRACTION),
                    part = (float)(at & ((1 << FRACTION) - 1)) / (1 << FRACTION);
        m->samples[n] = (int16_t)(pair[0] + (pair[1] - pair[0]) * part + 0.5F);
    }
    for (long i = 0; (double)i < m->edge; i++) { /* blanking has edges too */
        const double gain = step(m, (double)i + 0.5 - m->edge / 2);
        m->samples[first + i] = (int16_t)(m->samples[first + i] * gain);
        m->samples[last - 1 - i] = (int16_t)(m->samples[last - 1 - i] * gain);
    }
}

static void draw_line(still_monitor *m, int line, double start)
{
    const tv_standard *tv = m->tv;
    const int row = line - tv->first_row[m->field], y = row * tv->fields + m->field;
    const double lead = tv->picture_start_s * m->rate_hz, length = tv->picture_s * m->rate_hz;
    if (row >= 0 && row < tv->rows && tv->fields == 1)
        draw_held_row(m, start + lead, picture_at(m->monitor_output, 0, y));
    else if (row >= 0 && row < tv->rows)
        draw_smooth_row(m, start + lead, picture_at(m->monitor_output, 0, y),
                        tv->half_rows && y == 0 ? m->line / 2 : 0,
                        tv->half_rows && y == 2 * tv->rows - 1 ? length - m->line / 2 : length);
    draw_pulse(m, start, tv_pulse_at(tv, 2 * line - 2));
    draw_pulse(m, start + m->line / 2, tv_pulse_at(tv, 2 * line - 1));
}

const int16_t *still_monitor_field(still_monitor *m, size_t *count)
{
    const int split = (m->tv->lines + m->tv->fields - 1) / m->tv->fields;
    const int first = m->field ? split + 1 : 1, lines = m->field ? m->tv->lines - split : split;
    const double end = m->start + lines * m->line;
    m->count = (long)ceil(end - 1e-4);
    memset(m->samples, 0, (size_t)m->count * sizeof *m->samples);
    for (int i = 0; i < lines; i++)
        draw_line(m, first + i, m->start + i * m->line);
    draw_pulse(m, end, PULSE_LINE); /* the next field's first edge begins in this one */
    m->start = end - (double)m->count;
    m->field = (m->field + 1) % m->tv->fields;
    *count = (size_t)m->count;
    return m->samples;
}

void still_monitor_destroy(still_monitor *m)
{
    if (!m)
        return;
    still_picture_destroy(m->monitor_output);
    free(m->samples);
    free(m);
}
