#include <stdio.h>
#include <stdlib.h>

#include "host/output.h"
#include "station/json.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/measure/line_rating.h"
#include "unit/measure/measurement.h"

static const char *const columns[] = {"snr_db",
                                      "trials",
                                      "seconds",
                                      "bit_error_rate",
                                      "bit_error_low",
                                      "bit_error_high",
                                      "pixel_error_rate",
                                      "pixel_error_low",
                                      "pixel_error_high",
                                      "picture_error_rate",
                                      "picture_error_low",
                                      "picture_error_high",
                                      "missed",
                                      "psnr_db",
                                      "theory_bit_error_rate",
                                      "exact_seconds"};

static bool print_row(const options *o, const measurement_point *p, int trials, const line_rating *rating,
                      buffer *csv, still_error *error)
{
    const double seconds = recording_seconds(p->sound);
    const double figures[COUNT(columns)] = {
        p->snr_db,        trials,          seconds,
        p->bits.rate,     p->bits.low,     p->bits.high,
        p->pixels.rate,   p->pixels.low,   p->pixels.high,
        p->pictures.rate, p->pictures.low, p->pictures.high,
        p->missed,        p->psnr_db,      strcmp(p->mode, "classic") == 0 ? classic_theory(p->snr_db) : NAN,
        p->exact_s};
    buffer_printf(csv, "%s", p->mode);
    for (int i = 0; i < COUNT(columns); i++)
        buffer_printf(csv, isfinite(figures[i]) ? ",%.6g" : ",", figures[i]);
    buffer_printf(csv, "\n");
    if (o->json) {
        buffer b = {0};
        json_open(&b, NULL, '{');
        json_text(&b, "mode", p->mode);
        for (int i = 0; i < COUNT(columns); i++)
            json_number(&b, columns[i], figures[i]);
        if (rating)
            line_rating_json(rating, &b);
        return json_print(&b, error);
    }
    char psnr[16] = "exact", exact[24] = "";
    if (isfinite(p->exact_s))
        snprintf(exact, sizeof exact, "  %9.1f s", p->exact_s);
    if (isfinite(p->psnr_db))
        snprintf(psnr, sizeof psnr, "%.1f", p->psnr_db);
    printf("%-9s %5.1f %6.1f  %.1e (%.1e-%.1e)  %.1e (%.1e-%.1e)  %.2f (%.2f-%.2f)  %5s%s\n", p->mode,
           p->snr_db, seconds, p->bits.rate, p->bits.low, p->bits.high, p->pixels.rate, p->pixels.low,
           p->pixels.high, p->pictures.rate, p->pictures.low, p->pictures.high, psnr, exact);
    return true;
}

static bool print_all(const options *o, const measurement_point *points, int count, int trials,
                      const line_rating *rating, still_error *error)
{
    buffer csv = {0};
    buffer_printf(&csv, "mode");
    for (int i = 0; i < COUNT(columns); i++)
        buffer_printf(&csv, ",%s", columns[i]);
    buffer_printf(&csv, "\n");
    if (!o->json && rating)
        line_rating_print(rating);
    if (!o->json)
        printf("%-9s %5s %6s  %-25s  %-25s  %-16s  %5s  %s\n", "mode", "SNR", "time", "wrong bits (95 %)",
               "wrong pixels (95 %)", "wrong pictures", "PSNR", "exact after");
    bool done = true;
    for (int i = 0; done && i < count; i++)
        done = print_row(o, &points[i], trials, rating, &csv, error);
    done = done && (!o->csv || save_buffer(o->csv, &csv, error));
    buffer_free(&csv);
    return done;
}

static bool can_write(const char *path, still_error *error)
{
    output trial;
    if (path && !output_open(&trial, path, error))
        return false;
    if (path)
        output_abandon(&trial);
    return true;
}

/* Near where the mode gives out in white noise, unless the user has said. */
static sweep sweep_for(const options *o, const char *name)
{
    tx_mode mode;
    if (!isnan(o->snr.from))
        return o->snr;
    if (card_line_is_wanted(o))
        return (sweep){.from = o->line.snr_db, .to = o->line.snr_db};
    if (!tx_find_mode(name, &mode, NULL) || mode.family == &tx_classic)
        return (sweep){.from = 2, .to = 14, .step = 1};
    if (strcmp(tx_mode_name(mode), ANY_MODE) == 0)
        return (sweep){.from = -6, .to = 24, .step = 3};
    if (mode.family != &tx_fast)
        return (sweep){.from = 0, .to = 30, .step = 5};
    const ofdm_mode *m = &ofdm_modes[mode.variant];
    const double edge =
        round(m->needs_db + power_to_db((double)m->carriers * OFDM_BASEBAND_HZ / m->size / BAND_HZ));
    return (sweep){.from = edge - 2, .to = edge + 2, .step = 0.5};
}

static bool add_points(const options *o, const still_picture *picture, const still_tx_options *how,
                       recording *sound, buffer *points, still_error *error)
{
    const sweep snr = sweep_for(o, how->mode);
    for (int i = 0; i < (snr.step > 0 ? (int)((snr.to - snr.from) / snr.step + 1.001) : 1); i++)
        buffer_add(
            points,
            &(measurement_point){
                .mode = how->mode, .picture = picture, .sound = sound, .snr_db = snr.from + i * snr.step},
            sizeof(measurement_point));
    return (!points->failed || out_of_memory(error)) && recording_make(sound, picture, how, error);
}

/* With sound cards and no --snr, the line is rated as it is. */
static bool measure_all(const options *o, measurement_point *points, int count, still_error *error)
{
    const int trials = o->trials ? o->trials : card_line_is_wanted(o) ? 1 : 10;
    const bool rates = card_line_is_wanted(o) && isnan(o->snr.from);
    line_rating rating;
    if (rates && !line_rating_make(&rating, o, points->picture, error))
        return false;
    double seconds = 0;
    for (int i = 0; i < count; i++)
        seconds += trials * recording_seconds(points[i].sound);
    if (card_line_is_wanted(o))
        note(o, "counting errors, which takes up to %.0f s", seconds);
    if (!measurement_run(o, points, count, trials, error))
        return false;
    for (int i = 0; rates && i < count; i++)
        points[i].snr_db = rating.snr_db;
    return print_all(o, points, count, trials, rates ? &rating : NULL, error);
}

static exit_status run(const options *o)
{
    enum {
        ALL = 2 + MODE_CONTROL
    }; /* classic and the fast modes, which the table of modes starts with, and any */
    still_error error;
    const bool all = o->measured_mode && strcmp(o->measured_mode, "all") == 0;
    plan_request request = chosen_request(o);
    request.is_exact = true;
    plan p;
    if ((o->measured_mode && !all && !settings_set(&request.settings, "mode", o->measured_mode, &error)) ||
        !plan_make(&p, &request, chosen_line(o), &error))
        return misused("%s", error.text);
    still_tx_options how = plan_options(&p);
    still_picture *picture =
        load_picture(o, o->argument_count ? o->arguments[0] : "testcard", p.shape, NULL, &error);
    recording sounds[ALL] = {0};
    buffer list = {0};
    bool done = picture && can_write(o->csv, &error) && can_write(o->plot, &error);
    for (int i = 0; done && i < (all ? ALL : 1); i++) {
        how.mode = !all ? how.mode : i == ALL - 1 ? ANY_MODE : still_tx_mode(i);
        done = add_points(o, picture, &how, &sounds[i], &list, &error);
    }
    measurement_point *points = (measurement_point *)list.bytes;
    const int count = (int)(list.size / sizeof *points);
    done = done && points && measure_all(o, points, count, &error) &&
           (!o->plot || (all || tx_mode_adapts(how.mode) ? measurement_plot_times : measurement_plot_errors)(
                            points, count, o->plot, &error));
    for (int i = 0; i < ALL; i++)
        free(sounds[i].samples);
    buffer_free(&list);
    still_picture_destroy(picture);
    return done ? EXIT_DONE : failed(&error);
}

const command measure_command = {
    .name = "measure",
    .usage = "[PICTURE] [--mode MODE] [--snr FROM:TO:STEP] [--device OUT --input-device IN] [OPTION...]",
    .summary = "Measure error rates against SNR on the simulated line, or over sound cards.\n"
               "With cards and no --snr it rates the line as it is, and names the mode to use.\n"
               "The picture is the test card unless one is named.",
    .options = "mode/all snr/sweep trials csv plot device input-device | rate json quiet fit LINE",
    .examples = "  stillphone measure --snr 2:12:1 --plot errors.svg\n"
                "  stillphone measure photo.jpg --mode all --plot modes.svg\n"
                "  stillphone measure --device Speakers --input-device Microphone\n"
                "  stillphone measure photo.jpg --preset phone --snr 6:14:2 --csv phone.csv\n",
    .least_arguments = 0,
    .most_arguments = 1,
    .run = run};
