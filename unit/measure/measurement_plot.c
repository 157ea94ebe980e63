/* The plots of a measurement. */
#include <stdio.h>

#include "codec/picture/message.h"
#include "tx/bursts.h"
#include "unit/measure/measurement.h"
#include "unit/measure/plot.h"

static void draw_rates(plot *p, const char *name, const measurement_point *points, int count, size_t offset)
{
    plot_line(p, name, false);
    for (int i = 0; i < count; i++)
        plot_point(p, points[i].snr_db, ((const estimate *)((const char *)&points[i] + offset))->rate);
    plot_line_end(p);
    for (int i = 0; i < count; i++) {
        const estimate *e = (const estimate *)((const char *)&points[i] + offset);
        if (e->rate > 0)
            plot_mark(p, points[i].snr_db, e->rate, e->low, e->high);
    }
}

bool measurement_plot_errors(const measurement_point *points, int count, const char *path, still_error *error)
{
    const double from = points[0].snr_db - 0.5, to = points[count - 1].snr_db + 0.5;
    plot p = {.x = {.label = "SNR in 300-3400 Hz (dB)", .least = from, .most = to, .logarithmic = false},
              .y = {.label = "error rate", .least = 1e-7, .most = 1, .logarithmic = true}};
    char title[120];
    snprintf(title, sizeof title, "%s: error rates with 95 %% intervals (no dot: no errors)", points->mode);
    plot_begin(&p, title);
    draw_rates(&p, "bits", points, count, offsetof(measurement_point, bits));
    draw_rates(&p, "pixels", points, count, offsetof(measurement_point, pixels));
    draw_rates(&p, "pictures", points, count, offsetof(measurement_point, pictures));
    if (strcmp(points->mode, "classic") == 0) {
        plot_line(&p, "bits, in theory", true);
        for (int i = 0; i <= 200; i++)
            plot_point(&p, from + (to - from) * i / 200, classic_theory(from + (to - from) * i / 200));
        plot_line_end(&p);
    }
    return plot_save(&p, path, error);
}

/* The points from `good` on were always exact. `any` takes as long as the line needs; the others do not vary.
 */
static void draw_times(plot *p, const measurement_point *points, int good, int count, double to_db)
{
    const bool varies = tx_mode_adapts(points->mode);
    const double whole_s = recording_seconds(points->sound);
    plot_line(p, points->mode, false);
    for (int i = good; good < count && i <= count; i++)
        plot_point(p, i < count ? points[i].snr_db : to_db,
                   varies ? points[min_int(i, count - 1)].exact_s : whole_s);
    plot_line_end(p);
    if (good < count)
        plot_mark(p, points[good].snr_db, varies ? points[good].exact_s : whole_s, 0, 0);
}

bool measurement_plot_times(const measurement_point *points, int count, const char *path, still_error *error)
{
    buffer message = {0};
    const bool coded = message_write(points->picture, &(details){0}, (coding_limits){.room = SIZE_MAX}, NULL,
                                     &message, error);
    const size_t bytes = message.size;
    buffer_free(&message);
    if (!coded)
        return false;
    double from = INFINITY, to = -INFINITY, longest = 0;
    for (int i = 0; i < count; i++) {
        from = fmin(from, points[i].snr_db - 1);
        to = fmax(to, points[i].snr_db + 3);
        longest = fmax(longest, recording_seconds(points[i].sound));
    }
    plot p = {.x = {.label = "SNR in 300-3400 Hz (dB)", .least = from, .most = to, .logarithmic = false},
              .y = {.label = "seconds", .least = 0.5, .most = 1.8 * longest, .logarithmic = true}};
    plot_begin(&p, "Time for an exact picture, from the SNR at which every trial was exact");
    for (int first = 0, next = 0; first < count; first = next) {
        while (next < count && points[next].sound == points[first].sound)
            next++;
        int good = next;
        while (good > first && points[good - 1].pictures.rate == 0)
            good--;
        draw_times(&p, points + first, good - first, next - first, to);
    }
    char name[48];
    snprintf(name, sizeof name, "Shannon, %zu bytes", bytes);
    plot_line(&p, name, true);
    for (int i = 0; i <= 200; i++) {
        const double snr_db = from + (to - from) * i / 200;
        plot_point(&p, snr_db, 8 * (double)bytes / (BAND_HZ * log2(1 + pow(10, snr_db / 10))));
    }
    plot_line_end(&p);
    return plot_save(&p, path, error);
}
