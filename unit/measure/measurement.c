#include "unit/measure/measurement.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "host/thread.h"
#include "line/v27/v27.h"
#include "unit/cli/cli.h"
#include "unit/measure/card_line.h"

enum { MOST_THREADS = 256 };

typedef struct {
    difference difference;
    bool missed;
    double exact_s;
} result;

typedef struct {
    const options *o;
    const measurement_point *points;
    int trials, jobs;
    result *results;
    atomic_int next, done;
    atomic_bool failed;
    still_error cause; /* On sound cards there is only one thread, which sets this. */
} work;

static void run_jobs(work *w, bool shows_progress)
{
    for (int job; !w->failed && (job = w->next++) < w->jobs; w->done++) {
        const measurement_point *point = &w->points[job / w->trials];
        sim_settings line = w->o->line;
        line.snr_db = point->snr_db;
        line.seed = line.seed * 1000003 + (uint64_t)job;
        outcome got = {0};
        const bool crossed = card_line_is_wanted(w->o)
                                 ? card_line_run(w->o, point->sound, &line, &got, &w->cause)
                                 : simulation_run(point->sound, &line, &got, NULL);
        if (!crossed)
            w->failed = true;
        outcome_difference(&got, point->picture, &w->results[job].difference);
        w->results[job].missed = !got.picture;
        w->results[job].exact_s = outcome_exact_seconds(&got);
        still_picture_destroy(got.picture);
        if (shows_progress)
            show_progress(w->o, "measuring", (double)w->done / w->jobs);
    }
}

static void help(void *user)
{
    run_jobs(user, false);
}

/* Wilson's score interval. */
static estimate interval(double rate, double samples)
{
    const double z = 1.96, spread = z * z / samples;
    const double centre = rate + spread / 2, half = z * sqrt((rate * (1 - rate) + spread / 4) / samples);
    return (estimate){.rate = rate,
                      .low = rate > 0 ? (centre - half) / (1 + spread) : 0,
                      .high = fmin((centre + half) / (1 + spread), 1)};
}

/* Errors come in bursts, so the samples count for less: by the variance seen between trials, and at least by
 * `burst`, the errors that one wrong symbol makes. */
static estimate clustered(double sum, double squares, int trials, double each, double burst)
{
    const double mean = sum / trials, rate = mean / each;
    const double variance = trials > 1 ? (squares - sum * mean) / (trials - 1) : 0;
    return interval(rate,
                    trials * each / fmax(burst, rate > 0 && rate < 1 ? variance / (mean * (1 - rate)) : 0));
}

static void summarise(measurement_point *point, const result *results, int trials)
{
    double bits = 0, bit_squares = 0, pixels = 0, pixel_squares = 0, pictures = 0, exact = 0, exact_s = 0;
    difference total = {0};
    for (const result *r = results; r < results + trials; r++) {
        bits += (double)r->difference.wrong_bits;
        bit_squares += pow((double)r->difference.wrong_bits, 2);
        pixels += (double)r->difference.wrong_pixels;
        pixel_squares += pow((double)r->difference.wrong_pixels, 2);
        pictures += r->difference.wrong_pixels > 0;
        total.pixels += r->difference.pixels;
        total.squared_error += r->difference.squared_error;
        point->missed += r->missed;
        exact += !isnan(r->exact_s);
        exact_s += isnan(r->exact_s) ? 0 : r->exact_s;
    }
    point->bits = clustered(bits, bit_squares, trials, (double)results->difference.bits, 5);
    point->pixels = clustered(pixels, pixel_squares, trials, (double)results->difference.pixels, 2);
    point->pictures = interval(pictures / trials, trials);
    point->exact_s = exact > 0 ? exact_s / exact : NAN;
    point->psnr_db = difference_psnr_db(&total);
}

bool measurement_run(const options *o, measurement_point *points, int count, int trials, still_error *error)
{
    work w = {
        .o = o, .points = points, .trials = trials, .jobs = count * trials, .cause = {.text = OUT_OF_MEMORY}};
    if (!(w.results = allocate((size_t)w.jobs, sizeof *w.results, error)))
        return false;
    thread *helpers[MOST_THREADS];
    const int cores = card_line_is_wanted(o) ? 1 : processor_count();
    const int wanted = clamp_int(cores, 1, min_int(MOST_THREADS, w.jobs)) - 1;
    for (int i = 0; i < wanted; i++)
        helpers[i] = thread_start(help, &w, NULL); /* The others do the work of one that does not start. */
    run_jobs(&w, true);
    for (int i = 0; i < wanted; i++)
        thread_join(helpers[i]);
    show_progress(o, NULL, 0);
    for (int i = 0; i < count; i++)
        summarise(&points[i], w.results + (size_t)i * (size_t)trials, trials);
    free(w.results);
    return !w.failed || FAIL(error, "%s", w.cause.text);
}

double classic_theory(double snr_db)
{
    /* Each axis errs with Q(sqrt(Es/N0)). Differential coding XORs two such bits, and the descrambler three
     * of those. */
    const double axis = 0.5 * erfc(sqrt(pow(10, snr_db / 10) * BAND_HZ / V27_BAUD / 2));
    return -0.5 * expm1(6 * log1p(-2 * axis));
}
