#include "unit/panel/playback.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>

#include "host/gallery.h"
#include "host/port/port_receiver.h"
#include "unit/cli/cli.h"

typedef struct {
    live_station *station;
    int found;
} audience;

static void on_report(void *user, const still_report *report)
{
    audience *a = user;
    if (!report->final)
        return;
    live_station_show(a->station, report);
    a->found++;
    sleep_seconds(GALLERY_WORK_SECONDS); /* so that a long recording does not outrun the saving */
}

static void listen_to(const char *path, audience *a, still_error *error)
{
    port *p = port_open(&(port_request){.kind = PORT_FILE, .name = path, .stop = interruption}, error);
    port_receiver e = {0};
    if (p && port_receiver_open(&e, p, on_report, a, error)) {
        long got = 0;
        while (got >= 0 && !interrupted())
            got = port_receiver_listen(&e, error);
        port_receiver_finish(&e);
        if (got != PORT_FAILED)
            error_set(error, "no picture found in %.1f s", e.seconds);
    }
    port_receiver_close(&e);
    port_close(p, false, NULL);
}

int playback(const buffer *file, live_station *s, still_error *error)
{
    audience a = {s, 0};
    FILE *copy = tmpfile();
    if (copy && fwrite(buffer_text(file), 1, file->size, copy) == file->size &&
        fseek(copy, 0, SEEK_SET) == 0) {
        char path[32];
        const size_t length = (size_t)snprintf(path, sizeof path, "/dev/fd/%d", fileno(copy));
        still_error named = {""};
        /* libsndfile keeps the cause of a failed open in one place for all threads. */
        static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
        pthread_mutex_lock(&one_at_a_time);
        listen_to(path, &a, &named);
        pthread_mutex_unlock(&one_at_a_time);
        error_set(error, "%s", named.text + (strncmp(named.text, path, length) == 0 ? length + 2 : 0));
    } else {
        error_set(error, "cannot make a temporary copy: %s", strerror(errno));
    }
    if (copy)
        fclose(copy);
    return a.found;
}
