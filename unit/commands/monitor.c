#include <stdio.h>
#include <stdlib.h>

#include "host/image/image.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/measure/plot.h"
#include "unit/output/monitor_output.h"

enum { FILE_FRAMES = 25, FIELD_SYNC = 0 };

/* Draws from `from` to `to`, in lines since the start of a frame; the frame before it is there too. */
static bool draw_scope(const options *o, still_monitor *monitor, int line, still_error *error)
{
    const tv_standard *tv = monitor_output_standard(o);
    const double from = line ? line - 1.08 : tv->first_broad / 2.0 - 4.2, to = line ? line + 0.12 : from + 12;
    const double zero = (tv->lines + (line ? line - 1 : 0)) * tv->line_s;
    plot p = {.x = {.label = "microseconds",
                    .least = ((tv->lines + from) * tv->line_s - zero) * 1e6,
                    .most = ((tv->lines + to) * tv->line_s - zero) * 1e6,
                    .logarithmic = false},
              .y = {.label = "volts", .least = -0.4, .most = 0.8, .logarithmic = false},
              .dark = true};
    char title[80];
    if (line)
        snprintf(title, sizeof title, "%s, line %d, %g MHz", tv->name, line, monitor_output_rate_hz(o) / 1e6);
    else
        snprintf(title, sizeof title, "%s, field sync (0 is the start of line 1), %g MHz", tv->name,
                 monitor_output_rate_hz(o) / 1e6);
    plot_begin(&p, title);
    plot_line(&p, NULL, false);
    size_t at = 0, count;
    for (int field = 0; field < 3 * tv->fields; field++, at += count) {
        const int16_t *samples = still_monitor_field(monitor, &count);
        for (size_t i = 0; i < count; i++) {
            const double us = ((double)(at + i) / monitor_output_rate_hz(o) - zero) * 1e6;
            if (us >= p.x.least && us <= p.x.most)
                plot_point(&p, us, (double)samples[i] / TV_VOLT);
        }
    }
    plot_line_end(&p);
    return plot_save(&p, o->scope, error);
}

static bool write_signal(const options *o, still_monitor *monitor, still_error *error)
{
    video_writer *writer = monitor_output_writer(o, o->output, interruption, error);
    if (!writer)
        return false;
    const video_form form = video_form_of(o->output, o->screen);
    for (int field = 0; form != VIDEO_SIGNAL && field < VIDEO_SETTLING_FIELDS; field++) {
        size_t count;
        const int16_t *samples = still_monitor_field(monitor, &count);
        video_writer_warm_up(writer, samples, count);
    }
    const bool endless = !o->frames && form != VIDEO_PICTURE && video_writer_output(writer)->in_place;
    const long fields = (long)(o->frames ? o->frames : FILE_FRAMES) * monitor_output_standard(o)->fields;
    bool fine = true;
    catch_interruptions();
    for (long field = 0; fine && !interrupted() && (endless || field < fields); field++) {
        size_t count;
        const int16_t *samples = still_monitor_field(monitor, &count);
        fine = video_writer_write(writer, samples, count, error);
    }
    fine |= endless && video_writer_output(writer)->reader_left;
    fine = video_writer_close(writer, fine && !interrupted(), error) && fine;
    die_if_interrupted();
    return fine;
}

/* A picture file keeps all its detail: the screen can show more than the classic memory holds. */
static still_picture *load(const options *o, still_error *error)
{
    if (strcmp(o->arguments[0], "testcard") == 0)
        return load_picture(o, "testcard", (still_shape){0}, NULL, error);
    input *in = input_open(o->arguments[0], (stopper){0}, error);
    still_picture *picture = in ? image_read(in, NULL, NULL, NULL, error) : NULL;
    input_close(in);
    return picture;
}

static exit_status run(const options *o)
{
    const tv_standard *tv = monitor_output_standard(o);
    char *end = NULL;
    const bool field_sync = o->scope_line && strcmp(o->scope_line, "field") == 0;
    const long line = field_sync      ? FIELD_SYNC
                      : o->scope_line ? strtol(o->scope_line, &end, 10)
                                      : tv->first_row[0] + tv->rows * 7 / 10;
    if (!o->output && !o->scope)
        return misused("monitor needs -o VIDEO or --scope FILE.svg");
    if (!field_sync && (line < 1 || line > tv->lines || (end && *end)))
        return misused("--scope-line takes a line from 1 to %d, or the word field", tv->lines);
    if (o->output && strcmp(o->output, "-") == 0 && console_is_terminal(CONSOLE_OUTPUT))
        return misused("video is not written to a terminal: pipe it, or name a file");
    still_error error;
    still_picture *picture = load(o, &error);
    still_monitor *monitor = picture ? monitor_output_monitor(o, &error) : NULL;
    const bool done = monitor && still_monitor_show(monitor, picture, o->settings.shape.fit, &error) &&
                      (!o->scope || draw_scope(o, monitor, (int)line, &error));
    still_monitor_destroy(monitor);
    /* A fresh monitor, so that the signal starts exactly on a sample whether or not the scope has run. */
    monitor = done ? monitor_output_monitor(o, &error) : NULL;
    const bool written = monitor && still_monitor_show(monitor, picture, o->settings.shape.fit, &error) &&
                         (!o->output || write_signal(o, monitor, &error));
    still_monitor_destroy(monitor);
    still_picture_destroy(picture);
    return written ? EXIT_DONE : failed(&error);
}

const command monitor_command = {
    .name = "monitor",
    .usage = "PICTURE -o VIDEO [OPTION...]",
    .summary = "Make the composite video signal that shows a picture.\n"
               "It is 16-bit, with blanking at 0 and 1 V at 32767. Down a pipe it has no end.\n"
               "As .y4m or .png, or with --screen, it is decoded again and shown as a television would.",
    .options = "output/video screen standard rate/video frames fit scope scope-line quiet",
    .examples = "  stillphone monitor picture.png -o video.s16 --frames 2\n"
                "  stillphone monitor picture.png -o - --screen | ffplay -\n"
                "  stillphone monitor testcard --standard ntsc --scope sync.svg --scope-line field\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run};
