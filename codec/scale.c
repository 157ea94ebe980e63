/* Scaling: each output row is a weighted sum of source rows, which is then filtered across. Working memory is
 * one source row, however large the source is. */
#include "codec/pixels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LOBES = 3 };

/* How one direction of the source maps to the output. */
typedef struct {
    int first, count; /* the output pixels that are not padding */
    int taps;
    int *start;     /* [count] first source pixel */
    float *weights; /* [count][taps] */
} axis;

static double lanczos(double x)
{
    const double angle = TAU / 2 * x;
    if (fabs(x) >= LOBES)
        return 0;
    return x == 0 ? 1 : LOBES * sin(angle) * sin(angle / LOBES) / (angle * angle);
}

/* `used` is the part of the source that is kept, `filled` the part of the output that it covers. */
static bool plan_axis(axis *a, int from, int to, double used, double filled, still_error *error)
{
    a->count = clamp_int((int)lround(to * filled), 1, to);
    a->first = (to - a->count) / 2;
    const double span = from * used, step = span / a->count, stretch = fmax(step, 1);
    /* Whole pixels where the scale is 1, so that cropping alone blurs nothing. */
    const double margin = fabs(step - 1) < 1e-9 ? floor((from - span) / 2 + 1e-6) : (from - span) / 2;
    a->taps = min_int((int)ceil(2 * LOBES * stretch) + 1, from);
    a->start = allocate((size_t)a->count, sizeof *a->start, error);
    a->weights = allocate((size_t)a->count * (size_t)a->taps, sizeof *a->weights, error);
    if (!a->start || !a->weights)
        return false;
    for (int i = 0; i < a->count; i++) {
        const double centre = margin + (i + 0.5) * step - 0.5;
        float *weights = a->weights + (size_t)i * (size_t)a->taps, total = 0;
        a->start[i] = clamp_int((int)ceil(centre - LOBES * stretch), 0, from - a->taps);
        for (int t = 0; t < a->taps; t++)
            total += weights[t] = (float)lanczos((a->start[i] + t - centre) / stretch);
        for (int t = 0; t < a->taps; t++)
            weights[t] /= total;
    }
    return true;
}

static void blend_rows(const still_picture *from, const axis *down, int y, float *restrict row)
{
    const size_t length = (size_t)from->width * (size_t)from->channels;
    memset(row, 0, length * sizeof *row);
    for (int t = 0; t < down->taps; t++) {
        const uint8_t *restrict levels = picture_at(from, 0, down->start[y] + t);
        const float weight = down->weights[(size_t)y * (size_t)down->taps + (size_t)t];
        for (size_t i = 0; i < length; i++)
            row[i] += weight * (float)levels[i];
    }
}

static void filter_row(const float *row, const still_picture *from, const axis *across, still_picture *to,
                       int y)
{
    const int white = picture_white(to);
    const float gain = (float)white / (float)picture_white(from);
    for (int x = 0; x < across->count; x++) {
        const float *weights = across->weights + (size_t)x * (size_t)across->taps;
        float sum[3] = {0};
        const float *source = row + (size_t)across->start[x] * (size_t)from->channels;
        for (int t = 0; t < across->taps; t++, source += from->channels) {
            sum[0] += weights[t] * source[0];
            if (from->channels == 1)
                continue;
            sum[1] += weights[t] * source[1];
            sum[2] += weights[t] * source[2];
        }
        if (from->channels > to->channels)
            sum[0] = luma(sum[0], sum[1], sum[2]);
        uint8_t *pixel = picture_at(to, across->first + x, y);
        for (int c = 0; c < to->channels; c++)
            pixel[c] = nearest_level(gain * sum[from->channels == 3 ? c : 0], white);
    }
}

still_picture *picture_scale(const still_picture *from, double from_aspect, still_shape shape,
                             double to_aspect, still_error *error)
{
    from_aspect = from_aspect > 0 ? from_aspect : (double)from->width / from->height;
    shape = shape_resolved(shape, from_aspect, max_int(from->width, from->height));
    const double own_aspect = (double)from->width / from->height;
    if (picture_has_shape(from, shape) && from_aspect == (to_aspect > 0 ? to_aspect : own_aspect))
        return picture_copy(from, error);
    still_picture *to = still_picture_create(shape, error);
    if (!to)
        return NULL;
    const double wider = from_aspect / (to_aspect > 0 ? to_aspect : (double)to->width / to->height);
    const bool pad = shape.fit == STILL_FIT_PAD, crop = !pad && shape.fit != STILL_FIT_STRETCH;
    const double narrow = fmin(1, 1 / wider), low = fmin(1, wider);
    axis across = {0}, down = {0};
    float *row = allocate((size_t)from->width * (size_t)from->channels, sizeof *row, error);
    if (row && plan_axis(&across, from->width, to->width, crop ? narrow : 1, pad ? low : 1, error) &&
        plan_axis(&down, from->height, to->height, crop ? low : 1, pad ? narrow : 1, error)) {
        for (int y = 0; y < down.count; y++) {
            blend_rows(from, &down, y, row);
            filter_row(row, from, &across, to, down.first + y);
        }
    } else {
        still_picture_destroy(to);
        to = NULL;
    }
    free(row);
    free(across.start);
    free(across.weights);
    free(down.start);
    free(down.weights);
    return to;
}

still_picture *picture_stretch(const still_picture *from, still_shape to, still_error *error)
{
    to.fit = STILL_FIT_STRETCH;
    return picture_scale(from, 0, to, 0, error);
}
