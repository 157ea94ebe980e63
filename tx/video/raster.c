#include "tx/video/raster.h"

#include <stdlib.h>

#include "line/dsp.h"

enum { MOST_COLUMNS = 2048, MOST_SAMPLES = 14000 }; /* of a line at 200 MHz */

typedef struct {
    const tv_standard *window;
    int first_row[2];
    double per_s; /* samples in a second of the standard's time, so a tape that runs slow is stretched back */
    float gain, black;  /* to levels from 0 to 1 */
    long spacing;       /* of the three taps of the subcarrier notch */
    float outer, inner; /* its weights */
} plan;

static const sync_line *line_of(const raster *r, int field, int line)
{
    return &r->lines[(r->frame_start[field] + line - 1) % r->ring];
}

static bool holds(const waveform *w, double from, double to)
{
    return from >= (double)w->first && to + 2 <= (double)(w->first + w->count);
}

/* A burst's peak is half the sync height. */
static bool has_burst(const raster *r, const plan *p, double radians)
{
    enum { TRIED = 16 };
    float total = 0;
    for (int i = 0; i < TRIED; i++) {
        const sync_line *line = line_of(r, 0, p->first_row[r->parity[0]] + 20 + i);
        const double from = line->time + 5.7e-6 * p->per_s;
        const long count = (long)(2e-6 * p->per_s);
        cplx sum = 0;
        for (long n = 0; n < count && holds(r->wave, from, from + (double)count); n++)
            sum += (r->wave->samples[(int64_t)from - r->wave->first + n] - line->blank) *
                   phasor(radians * (double)n);
        total += 2 * cabsf(sum) / (float)count / fabsf(line->height);
    }
    return total / TRIED > 0.2F;
}

static plan make_plan(const raster *r, const tv_standard *window)
{
    const tv_standard *tv = r->tv;
    plan p = {.window = window,
              .first_row = {window->first_row[0], window->first_row[1]},
              .per_s = r->period / tv->line_s,
              .gain = 0,
              .black = 0,
              .spacing = 0,
              .outer = 0,
              .inner = 1};
    if (window == &tv_original && tv->fields == 2)
        p.first_row[1] += (tv->lines + 1) / 2;
    float height = 0;
    for (int row = 0; row < window->rows; row++)
        height += line_of(r, 0, p.first_row[r->parity[0]] + row)->height / (float)window->rows;
    p.gain = (float)(-tv->sync_v / (tv->white_v - tv->black_v)) / height;
    p.black = (float)(tv->black_v / (tv->white_v - tv->black_v));
    /* 1, -2 cos w, 1 has a zero at w. Taps a third of a cycle apart make it broad enough for the sidebands.
     */
    const double radians = TAU * tv->subcarrier_hz / p.per_s;
    const long spacing = lround(fmax(TAU / 3 / radians, 1));
    const double sum = 2 - 2 * cos(radians * (double)spacing);
    if (sum > 1 && has_burst(r, &p, radians)) {
        p.spacing = spacing;
        p.outer = (float)(1 / sum);
        p.inner = 1 - 2 * p.outer;
    }
    return p;
}

/* Fills `levels` with the picture part of a line, from 0 to 1; returns where in them the picture starts. */
static double read_line(const raster *r, const plan *p, const sync_line *line, float *restrict levels)
{
    const double start = line->time + p->window->picture_start_s * p->per_s, first = floor(start) - 1;
    const long count = (long)(p->window->picture_s * p->per_s) + 4;
    if (!holds(r->wave, first - (double)p->spacing, first + (double)(count + p->spacing) - 2)) {
        memset(levels, 0, (size_t)count * sizeof *levels);
        return 1;
    }
    const float *x = r->wave->samples + ((int64_t)first - r->wave->first);
    const float outer = p->outer * p->gain, inner = p->inner * p->gain,
                offset = line->blank * p->gain + p->black;
    for (long n = 0; n < count; n++)
        levels[n] = outer * (x[n - p->spacing] + x[n + p->spacing]) + inner * x[n] - offset;
    return start - first;
}

/* The middle of each pixel, clear of its neighbours: the hardware's own signal comes back exactly. */
static void sample_pixels(const float *levels, double start, double pixel, uint8_t *row, int width)
{
    for (int x = 0; x < width; x++) {
        const double centre = start + (x + 0.5) * pixel, reach = fmax(0.3 * pixel, 0.5);
        const long first = (long)ceil(centre - reach), end = (long)ceil(centre + reach);
        float sum = 0;
        for (long n = first; n < end; n++)
            sum += levels[n];
        row[x] = nearest_level(255 * sum / (float)(end - first), 255);
    }
}

/* A column for each sample, so that all lie the same fraction between two. */
static void shift_row(const float *restrict levels, double start, uint8_t *restrict row, int width)
{
    const float late = 255 * (float)(start + 0.5 - floor(start + 0.5)), early = 255 - late;
    levels += (long)(start + 0.5);
    for (int x = 0; x < width; x++)
        row[x] = nearest_level(early * levels[x] + late * levels[x + 1], 255);
}

static still_picture *read_window(const raster *r, const tv_standard *window, still_error *error)
{
    const plan p = make_plan(r, window);
    const double length = window->picture_s * p.per_s;
    const int width =
        window == &tv_original ? STILL_CLASSIC_SIDE : min_int((int)lround(length), MOST_COLUMNS);
    still_picture *picture = still_picture_create((still_shape){.width = width,
                                                                .height = window->rows * r->fields,
                                                                .channels = 1,
                                                                .bits = 8,
                                                                .fit = STILL_FIT_DEFAULT},
                                                  error);
    float levels[MOST_SAMPLES] = {0};
    for (int field = 0; picture && field < r->fields; field++)
        for (int row = 0; row < window->rows; row++) {
            const int parity = r->parity[field],
                      half = window->half_rows; /* for a half line, its neighbour stands in */
            const int line =
                p.first_row[parity] + clamp_int(row, half && !parity, window->rows - 1 - (half && parity));
            const double start = read_line(r, &p, line_of(r, field, line), levels);
            uint8_t *out = picture_at(picture, 0, r->fields == 2 ? 2 * row + parity : row);
            if (window == &tv_original || width == MOST_COLUMNS)
                sample_pixels(levels, start, length / width, out, width);
            else
                shift_row(levels, start, out, width);
        }
    return picture;
}

/* The hardware's 312-line signal has nothing below its 128 rows. A home computer's has. */
static bool blank_below_original(const raster *r)
{
    for (int line = tv_original.first_row[0] + tv_original.rows + 1; line < 300; line++) {
        const sync_line *l = line_of(r, 0, line);
        if ((waveform_mean(r->wave, l->time + 0.2 * r->period, l->time + 0.95 * r->period) - l->blank) /
                l->height >
            0.15F)
            return false;
    }
    return true;
}

still_picture *raster_take(const raster *r, raster_window part, still_shape shape, still_error *error)
{
    const bool progressive = r->tv->fields == 1;
    const bool is_original =
        part == RASTER_ORIGINAL || (part == RASTER_PICTURE && progressive && blank_below_original(r));
    const tv_standard *window = is_original ? &tv_original : progressive ? &tv_pal : r->tv;
    still_picture *native = read_window(r, window, error);
    still_picture *picture = native ? picture_scale(native, window->aspect, shape, 0, error) : NULL;
    still_picture_destroy(native);
    return picture;
}
