/* A television as a four-channel storage oscilloscope. It is no medical device.
 *
 *     cc -o scope *.c $(pkg-config --cflags --libs stillphone sndfile)
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <stillphone.h>

#include "traces.h"

enum { WIDTH = 1024, HEIGHT = 256, SAMPLES_A_FIELD = 8, RATE_HZ = 13500000 };

/* Each channel is taken to 8 bits between its own least and most. */
static void digitize(traces *t)
{
    for (int c = 0; c < t->channels; c++) {
        float least = INFINITY, most = -INFINITY;
        for (long i = 0; i < t->count; i++) {
            const float value = t->samples[i][c] = isfinite(t->samples[i][c]) ? t->samples[i][c] : NAN;
            least = value < least ? value : least;
            most = value > most ? value : most;
        }
        for (long i = 0; i < t->count; i++) {
            float *value = &t->samples[i][c];
            if (!isnan(*value))
                *value = most > least
                             ? (float)(int)(255 * ((double)*value - least) / ((double)most - least) + 0.5)
                             : 128;
        }
    }
}

/* Each channel has its own band of the screen. */
static int row_of(const traces *t, long sample, int channel)
{
    const int band = HEIGHT / t->channels;
    return (channel + 1) * band - 1 - (int)t->samples[sample][channel] * band / 256;
}

/* The sample before `end` is at the right edge. Each is joined to the one before it. */
static void draw(const traces *t, long end, still_picture *raster)
{
    memset(raster->levels, 0, (size_t)WIDTH * HEIGHT);
    for (long i = end > WIDTH ? end - WIDTH : 0; i < end && i < t->count; i++)
        for (int c = 0; c < t->channels; c++) {
            if (isnan(t->samples[i][c]))
                continue;
            const int to = row_of(t, i, c),
                      from = i && !isnan(t->samples[i - 1][c]) ? row_of(t, i - 1, c) : to;
            for (int y = from < to ? from : to; y <= (from < to ? to : from); y++)
                raster->levels[y * WIDTH + (i - end + WIDTH)] = 1;
        }
}

static bool write_field(still_picture *raster, still_monitor *monitor, FILE *out, still_error *error)
{
    size_t count = (size_t)WIDTH * HEIGHT;
    if (!monitor) {
        for (size_t i = 0; i < count; i++)
            raster->levels[i] *= 255;
        return fputs("FRAME\n", out) >= 0 && fwrite(raster->levels, 1, count, out) == count;
    }
    if (!still_monitor_show(monitor, raster, STILL_FIT_STRETCH, error))
        return false;
    const int16_t *samples = still_monitor_field(monitor, &count);
    return fwrite(samples, sizeof *samples, count, out) == count;
}

static bool write_video(const traces *t, still_picture *raster, const char *path, bool composite,
                        still_error *error)
{
    still_monitor *monitor = composite ? still_monitor_create(STILL_PAL, RATE_HZ, error) : NULL;
    if (composite && !monitor)
        return false;
    FILE *out = strcmp(path, "-") == 0 ? stdout : fopen(path, "wb");
    bool fine = out && (composite || fprintf(out, "YUV4MPEG2 W%d H%d F50:1 Ip A1:3 Cmono XCOLORRANGE=FULL\n",
                                             WIDTH, HEIGHT) > 0);
    for (long end = SAMPLES_A_FIELD; fine && end < t->count + SAMPLES_A_FIELD; end += SAMPLES_A_FIELD) {
        draw(t, end, raster);
        fine = write_field(raster, monitor, out, error);
    }
    still_monitor_destroy(monitor);
    return (out && fclose(out) == 0 && fine) || REFUSE(error, "%s: %s", path, strerror(errno));
}

static bool read_traces(traces *t, const char *path, still_error *error)
{
    still_error cause = {.text = ""};
    const bool piped = strcmp(path, "-") == 0;
    FILE *file = piped ? stdin : fopen(path, "rb");
    if (!file)
        return REFUSE(error, "%s: %s", path, strerror(errno));
    const bool seekable = !piped && fseek(file, 0, SEEK_SET) == 0;
    const bool read = (seekable && traces_read_sound(t, path, &cause)) ||
                      (!*cause.text && traces_read_csv(t, file, &cause));
    fclose(file);
    return (read && t->count && t->channels) ||
           REFUSE(error, "%s: %.500s", path, read ? "it has no samples" : cause.text);
}

static bool ends_in(const char *path, const char *end)
{
    return strlen(path) >= strlen(end) && strcmp(path + strlen(path) - strlen(end), end) == 0;
}

int main(int argc, char **argv)
{
    const bool y4m = argc == 5 && strcmp(argv[4], "--y4m") == 0;
    if ((argc != 4 && !y4m) || strcmp(argv[2], "-o") != 0) {
        fputs("Usage: scope CSV|SOUND|- -o OUT [--y4m]\n"
              "OUT is PAL composite video (.s16, or - for a pipe), YUV4MPEG2 (.y4m, or - with --y4m),\n"
              "or a still of the last screen (.png, .bmp, .pgm). This is no medical device.\n",
              stderr);
        return 2;
    }
    const char *out = argv[3];
    const bool composite = !y4m && (ends_in(out, ".s16") || strcmp(out, "-") == 0);
    still_error error;
    traces t = {0};
    still_picture *raster = still_picture_create(
        (still_shape){.width = WIDTH, .height = HEIGHT, .channels = 1, .bits = 1, .fit = STILL_FIT_DEFAULT},
        &error);
    bool done = raster && read_traces(&t, argv[1], &error);
    if (done && *t.taken)
        fprintf(stderr, "%s: %s\n", argv[1], t.taken);
    if (done) {
        digitize(&t);
        draw(&t, t.count, raster);
        done = composite || y4m || ends_in(out, ".y4m") ? write_video(&t, raster, out, composite, &error)
                                                        : still_picture_save(raster, out, &error);
    }
    if (!done)
        fprintf(stderr, "scope: %s\n", error.text);
    still_picture_destroy(raster);
    free(t.samples);
    return !done;
}
