#include "tx/video/digitizer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define KEPT_S 0.046 /* two fields and some to spare */
enum { LINES = 1024, MOST_MISSED = 24, LEAST_BROAD = 3, MOST_FIELD_HALVES = 640 };

struct digitizer {
    still_shape shape;
    raster_window window;
    bool ended, locked, ever_locked;
    float *samples;
    long kept;
    waveform wave;
    int64_t search_from;
    sync_lock lock;
    sync_line lines[LINES];
    long line_count;
    int broad_run, broad_halves; /* half lines: so far, and in the last field sync */
    const tv_standard *tv;       /* NULL until two field syncs have been seen */
    long field_half;             /* where this field's broad pulses began; -1 before the first */
    bool field_taken;
    long ready[2]; /* the same for the fields of the picture that is ready, the earlier first */
    int ready_count;
    bool taken;
};

digitizer *digitizer_create(double rate_hz, still_shape shape, raster_window window, still_error *error)
{
    digitizer *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->shape = shape_with_defaults(shape);
    d->window = window;
    d->kept = (long)(KEPT_S * rate_hz);
    d->samples = allocate(3 * (size_t)d->kept, sizeof *d->samples, error);
    d->wave = (waveform){.samples = d->samples, .first = 0, .count = 0, .per_us = rate_hz / 1e6};
    if (d->samples)
        return d;
    free(d);
    return NULL;
}

float *digitizer_room(digitizer *d)
{
    if (d->wave.count + DIGITIZER_BLOCK > 3 * d->kept) {
        memmove(d->samples, d->samples + d->wave.count - d->kept, (size_t)d->kept * sizeof *d->samples);
        d->wave.first += d->wave.count - d->kept;
        d->wave.count = d->kept;
    }
    return d->samples + d->wave.count;
}

void digitizer_add(digitizer *d, size_t count)
{
    d->wave.count += (long)count;
    d->ended = !count;
}

static bool woven(const digitizer *d)
{
    return d->tv->fields == 2 && d->window != RASTER_ORIGINAL &&
           shape_resolved(d->shape, 4.0 / 3, d->shape.width).height > d->tv->rows;
}

static int parity(const digitizer *d, long half)
{
    return d->tv->fields == 2 && half % 2;
}

/* The count of the line that is line 1 of the frame of the field whose sync began at `half`. */
static long frame_start(const digitizer *d, long half)
{
    return (half - d->tv->first_broad - parity(d, half) * d->tv->lines) / 2;
}

/* Takes the current field if its last picture line has come. True if that completes a picture. */
static bool take_field(digitizer *d)
{
    if (!d->tv || d->field_half < 0 || d->field_taken)
        return false;
    const tv_standard *window = d->tv->fields == 1 ? &tv_pal : d->tv;
    if (d->line_count <
        frame_start(d, d->field_half) + window->first_row[parity(d, d->field_half)] + window->rows - 1)
        return false;
    d->field_taken = true;
    if (d->taken || d->ready_count == 2 || (d->ready_count && d->field_half - d->ready[0] != d->tv->lines))
        d->ready_count = 0;
    d->ready[d->ready_count++] = d->field_half;
    return d->taken = d->ready_count == 2 || !woven(d);
}

static bool begin_field(digitizer *d, long half)
{
    const long halves = half - d->field_half;
    if (d->field_half >= 0 && halves < 500) /* the rest of a field sync that noise broke in two */
        return false;
    if (d->field_half >= 0 && halves < MOST_FIELD_HALVES) {
        const tv_standard *tv = abs((int)halves - 525) < 4       ? &tv_ntsc
                                : halves == 625                  ? &tv_pal
                                : halves == 624 || halves == 626 ? &tv_original
                                                                 : d->tv;
        d->ready_count = tv == d->tv ? d->ready_count : 0;
        d->tv = tv;
    }
    const bool ready = take_field(d); /* the first could not be taken until now */
    d->field_half = half;
    d->field_taken = false;
    return ready;
}

static bool take_line(digitizer *d)
{
    const sync_line line = d->lines[d->line_count % LINES] = sync_follow(&d->wave, &d->lock, 1);
    bool ready = false;
    for (int half = 0; half < 2; half++) {
        d->broad_run = line.broad[half] ? d->broad_run + 1 : 0;
        d->broad_halves = d->broad_run ? d->broad_run : d->broad_halves;
        if (d->broad_run == LEAST_BROAD)
            ready = begin_field(d, 2 * d->line_count + half + 1 - LEAST_BROAD);
    }
    d->line_count++;
    if (d->lock.missed > MOST_MISSED ||
        2 * d->line_count - (d->field_half < 0 ? 2 * LINES : d->field_half) > 3 * MOST_FIELD_HALVES) {
        d->locked = false;
        d->search_from = (int64_t)d->lock.time;
        return false;
    }
    return ready || take_field(d);
}

static void search(digitizer *d)
{
    const int64_t needed = (int64_t)(SYNC_SEARCH_S * 1e6 * d->wave.per_us),
                  end = d->wave.first + d->wave.count;
    if (end - d->search_from < (d->ended ? needed / 2 : needed))
        return;
    d->locked = sync_find(&d->wave, d->search_from, &d->lock);
    d->ever_locked |= d->locked;
    d->search_from = end;
    d->line_count = LINES; /* so that the lines before a field's sync have counts above 0 too */
    d->field_half = -1;
    d->broad_run = d->ready_count = 0;
    d->tv = NULL;
}

bool digitizer_advance(digitizer *d)
{
    if (!d->locked)
        search(d);
    const double end = (double)(d->wave.first + d->wave.count);
    while (d->locked && d->lock.time + d->lock.period * (d->ended ? 0.97 : 1.2) < end)
        if (take_line(d))
            return true;
    if (d->ended && d->locked && !d->tv) { /* a lone field: go by its sync */
        d->tv = d->broad_halves == tv_pal.broad_halves    ? &tv_pal
                : d->lock.period < 63.78 * d->wave.per_us ? &tv_ntsc
                                                          : &tv_original;
        return take_field(d);
    }
    return false;
}

still_picture *digitizer_take(digitizer *d, still_shape shape, still_error *error)
{
    raster r = {.wave = &d->wave,
                .lines = d->lines,
                .ring = LINES,
                .period = d->lock.period,
                .tv = d->tv,
                .fields = d->ready_count,
                .parity = {0},
                .frame_start = {0}};
    for (int i = 0; i < d->ready_count; i++) {
        r.parity[i] = parity(d, d->ready[i]);
        r.frame_start[i] = frame_start(d, d->ready[i]);
    }
    return raster_take(&r, d->window, shape, error);
}

double digitizer_seconds(const digitizer *d)
{
    return fmax(d->lines[d->ready[0] / 2 % LINES].time, 0) / (1e6 * d->wave.per_us);
}

bool digitizer_found_sync(const digitizer *d)
{
    return d->ever_locked;
}

void digitizer_destroy(digitizer *d)
{
    if (d)
        free(d->samples);
    free(d);
}
