#include "unit/panel/playback.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "host/gallery.h"
#include "host/thread.h"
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
    live_station_take(p->audience, report);
    if (!report_is_to_keep(report))
        return;
    p->found += report->final;
    sleep_seconds(GALLERY_WORK_SECONDS); /* so that a long recording does not outrun the saving */
}

playback *playback_create(live_station *audience, const char *passphrase, still_error *error)
{
    playback *p = allocate(1, sizeof *p, error);
    if (!p)
        return NULL;
    p->audience = audience;
    p->seconds = NAN;
    const station_options how = {.arriving = on_report, .user = p, .audience = live_station_core(audience)};
    p->station = station_create(&how, error);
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

int playback_run(playback *p, const buffer *file, still_error *error)
{
    temporary copy;
    if (!temporary_copy(&copy, buffer_text(file), file->size, error))
        return 0;
    /* This is for all units, as libsndfile keeps the cause of a failed open in one place. */
    mutex_lock(mutex_global());
    const int found = listen_to(p, copy.path, error);
    mutex_unlock(mutex_global());
    error_drop_name(error, copy.path); /* It would mean nothing to the user. */
    temporary_remove(&copy);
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
