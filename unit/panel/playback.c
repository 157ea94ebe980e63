#include "unit/panel/playback.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/gallery.h"
#include "rx/report.h"
#include "station/status.h"
#include "unit/cli/cli.h"

struct playback {
    live_station *audience;
    station *station;
    int found;
    _Atomic double seconds; /* that have been read; NaN while there is no recording */
    atomic_bool cancelled;
};

static void on_report(void *user, const still_report *report)
{
    playback *p = user;
    live_station_show(p->audience, report);
    if (!report->final || !report_has_content(report))
        return;
    p->found++;
    sleep_seconds(GALLERY_WORK_SECONDS); /* so that a long recording does not outrun the saving */
}

playback *playback_create(live_station *audience, const char *passphrase, still_error *error)
{
    playback *p = allocate(1, sizeof *p, error);
    if (!p)
        return NULL;
    p->audience = audience;
    p->seconds = NAN;
    p->station = station_create(&(station_options){.arriving = on_report, .user = p}, error);
    if (p->station && station_set_passphrase(p->station, passphrase, error))
        return p;
    playback_destroy(p);
    return NULL;
}

static int listen_to(playback *p, const char *path, still_error *error)
{
    const port_request request = {.kind = PORT_FILE, .name = path, .stop = interruption};
    driver d = {.station = p->station, .in = port_open(&request, error)};
    p->found = 0;
    p->cancelled = false;
    driver_status status = d.in && driver_start(&d, 0, error) ? DRIVER_RUNNING : DRIVER_FAILED;
    while (status == DRIVER_RUNNING && !interrupted() && !p->cancelled) {
        p->seconds = d.seconds;
        status = driver_step(&d, error);
    }
    driver_stop(&d);
    p->seconds = NAN;
    if (status != DRIVER_FAILED)
        status_explain_recording(&d, error);
    port_close(d.in, false, NULL);
    return p->found;
}

static int listen_to_copy(playback *p, FILE *copy, still_error *error)
{
    char path[32];
    const size_t length = (size_t)snprintf(path, sizeof path, "/dev/fd/%d", fileno(copy));
    still_error named = {0};
    /* This is for all units, as libsndfile keeps the cause of a failed open in one place. */
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&one_at_a_time);
    const int found = listen_to(p, path, &named);
    pthread_mutex_unlock(&one_at_a_time);
    /* The copy's name would mean nothing to the user. */
    const bool has_name = strncmp(named.text, path, length) == 0;
    error_set(error, "%s", has_name ? named.text + length + strlen(": ") : named.text);
    return found;
}

int playback_run(playback *p, const buffer *file, still_error *error)
{
    int found = 0;
    FILE *copy = tmpfile();
    if (copy && fwrite(buffer_text(file), 1, file->size, copy) == file->size && fseek(copy, 0, SEEK_SET) == 0)
        found = listen_to_copy(p, copy, error);
    else
        error_set(error, "cannot make a temporary copy: %s", strerror(errno));
    if (copy)
        fclose(copy);
    return found;
}

double playback_seconds(const playback *p)
{
    return p->seconds;
}

void playback_cancel(playback *p)
{
    p->cancelled = true;
}

void playback_destroy(playback *p)
{
    if (p)
        station_destroy(p->station);
    free(p);
}
