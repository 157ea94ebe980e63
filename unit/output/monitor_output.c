#include "unit/output/monitor_output.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "codec/pixels.h"
#include "host/thread.h"
#include "unit/cli/cli.h"

struct monitor_output {
    still_monitor *monitor;
    video_writer *writer;
    bool shows_only_end; /* It is for one picture. */
    int closing_fields;  /* that give a whole frame of the finished picture */
    still_fit fit;
    double rate_hz, seconds;
    bool live, ended, failed;
    thread *thread;
    atomic_bool closing;
    _Atomic(still_picture *) next; /* whoever takes it out owns it */
};

const tv_standard *monitor_output_standard(const options *o)
{
    return o->standard == STILL_NTSC ? &tv_ntsc : o->standard == STILL_ORIGINAL ? &tv_original : &tv_pal;
}

double monitor_output_rate_hz(const options *o)
{
    return o->video_rate_hz ? o->video_rate_hz : TV_DEFAULT_RATE_HZ;
}

still_monitor *monitor_output_monitor(const options *o, still_error *error)
{
    return still_monitor_create(o->standard ? o->standard : STILL_PAL, monitor_output_rate_hz(o), error);
}

video_writer *monitor_output_writer(const options *o, const char *path, stopper stop, still_error *error)
{
    return video_writer_open(path, video_form_of(path, o->screen), monitor_output_standard(o),
                             monitor_output_rate_hz(o), stop, error);
}

static void write_field(monitor_output *s)
{
    still_error error;
    still_picture *next = atomic_exchange(&s->next, NULL);
    bool fine = !next || still_monitor_show(s->monitor, next, s->fit, &error);
    still_picture_destroy(next);
    size_t count;
    const int16_t *samples = still_monitor_field(s->monitor, &count);
    fine = fine && video_writer_write(s->writer, samples, count, &error);
    s->seconds += (double)count / s->rate_hz;
    s->ended = !fine;
    if (fine || s->closing)
        return;
    s->failed = !video_writer_output(s->writer)->reader_left;
    warn("%s; the monitor signal has stopped", error.text);
}

/* A little ahead and a little fast, so that a converter with its own clock is the one that sets the pace. */
static void keep_time(void *user)
{
    monitor_output *s = user;
    const double start = monotonic_seconds();
    while (!s->closing && !s->ended) {
        if (s->seconds < 1.001 * (monotonic_seconds() - start) + 0.1)
            write_field(s);
        else
            sleep_seconds(0.01);
    }
}

static bool giving_up(void *user)
{
    const monitor_output *s = user;
    return s->live ? s->closing : interrupted();
}

monitor_output *monitor_output_open(const options *o, bool live, still_error *error)
{
    monitor_output *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->fit = o->settings.shape.fit;
    s->closing_fields = video_form_of(o->monitor, o->screen) == VIDEO_SIGNAL ? 4 : VIDEO_SETTLING_FIELDS;
    s->rate_hz = monitor_output_rate_hz(o);
    s->shows_only_end = video_form_of(o->monitor, o->screen) == VIDEO_PICTURE;
    s->live = live && !s->shows_only_end;
    s->monitor = monitor_output_monitor(o, error);
    s->writer = s->monitor
                    ? monitor_output_writer(o, o->monitor, (stopper){.asked = giving_up, .user = s}, error)
                    : NULL;
    if (s->writer && s->live)
        s->thread = thread_start(keep_time, s, error);
    if (s->writer && (!s->live || s->thread))
        return s;
    video_writer_close(s->writer, false, NULL);
    still_monitor_destroy(s->monitor);
    free(s);
    return NULL;
}

void monitor_output_show(monitor_output *s, const still_picture *picture)
{
    if (s && picture)
        still_picture_destroy(atomic_exchange(&s->next, picture_copy(picture, NULL)));
}

void monitor_output_advance(monitor_output *s, double seconds)
{
    while (s && !s->live && !s->shows_only_end && !s->ended && s->seconds < seconds)
        write_field(s);
}

bool monitor_output_close(monitor_output *s)
{
    if (!s)
        return true;
    s->closing = true;
    thread_join(s->thread);
    for (int field = 0; field < s->closing_fields && !s->ended; field++)
        write_field(s);
    still_error error;
    bool fine = !s->failed;
    if (!video_writer_close(s->writer, fine, &error))
        fine = failed(&error) == EXIT_DONE;
    still_picture_destroy(s->next);
    still_monitor_destroy(s->monitor);
    free(s);
    return fine;
}
