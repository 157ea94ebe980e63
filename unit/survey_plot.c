/* The plots of a survey. */
#include <stdio.h>

#include "unit/plot.h"
#include "unit/survey.h"

static void draw_rates(plot *p, const char *name, const survey_point *points, int count, size_t offset)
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

bool survey_plot_errors(const survey_point *points, int count, const char *path, still_error *error)
{
    const double from = points[0].snr_db - 0.5, to = points[count - 1].snr_db + 0.5;
    plot p = {.x = {"SNR in 300-3400 Hz (dB)", from, to, false}, .y = {"error rate", 1e-7, 1, true}};
    char title[120];
    snprintf(title, sizeof title, "%s: error rates with 95 %% intervals (no dot: no errors)", points->mode);
    plot_begin(&p, title);
    draw_rates(&p, "bits", points, count, offsetof(survey_point, bits));
    draw_rates(&p, "pixels", points, count, offsetof(survey_point, pixels));
    draw_rates(&p, "pictures", points, count, offsetof(survey_point, pictures));
    if (strcmp(points->mode, "classic") == 0) {
        plot_line(&p, "bits, in theory", true);
        for (int i = 0; i <= 200; i++)
            plot_point(&p, from + (to - from) * i / 200, classic_theory(from + (to - from) * i / 200));
        plot_line_end(&p);
    }
    return plot_save(&p, path, error);
}
