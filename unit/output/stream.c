#include "unit/output/stream.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "host/source.h"
#include "host/thread.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"

#define POLL_SECONDS 0.01
#define CAMERA_STEP_SECONDS 0.2 /* A camera is read all the time, as it would else hand over old frames. */
#define GAP_SECONDS 0.5         /* after a sound that outlasts the interval */
#define RETRY_SECONDS 1.0       /* after which a file that could not be read is tried again */

typedef enum { STREAM_WORKING, STREAM_READY, STREAM_ENDED, STREAM_FAILED } stream_state;

struct stream {
    const options *o;
    plan plan;
    still_source *video; /* NULL for a picture file, which is opened anew each time */
    thread *thread;
    atomic_bool closing;
    _Atomic double now;
    double opened_at; /* by the clock */
    int taken;
    double coding_s; /* for the latest picture */
    /* The thread has the rest to itself while it works, and the caller at all other times. */
    _Atomic stream_state state;
    double due_at;
    outgoing next;
    still_error error;
};

static bool is_closing(void *user)
{
    return ((stream *)user)->closing || interrupted();
}

static bool is_of(const stream *s, source_kind kind)
{
    return (s->video ? source_kind_of(s->video) : SOURCE_PICTURE) == kind;
}

/* False if the camera has failed. */
static bool pass_time(stream *s, still_error *error)
{
    if (!is_of(s, SOURCE_CAMERA)) {
        sleep_seconds(POLL_SECONDS);
        return true;
    }
    const still_picture *unused;
    source_skip_to(s->video, still_source_seconds(s->video) + CAMERA_STEP_SECONDS);
    return still_source_next(s->video, &unused, error);
}

/* Sets *picture to NULL at the end of a film. */
static bool take_picture(stream *s, still_picture **picture, still_error *error)
{
    if (!s->video) {
        *picture = load_picture(s->o, s->o->arguments[0], s->plan.shape, NULL, error);
        return *picture != NULL;
    }
    if (is_of(s, SOURCE_FILM))
        source_skip_to(s->video, s->o->skip_s + s->due_at);
    const still_picture *frame;
    if (!still_source_next(s->video, &frame, error))
        return false;
    *picture = frame ? picture_copy(frame, error) : NULL;
    return !frame || *picture;
}

static stream_state code_next(stream *s, outgoing *next, still_error *error)
{
    still_picture *picture;
    if (!take_picture(s, &picture, error))
        return STREAM_FAILED;
    if (!picture)
        return STREAM_ENDED;
    const double start = monotonic_seconds();
    const bool made = outgoing_make(next, &(outgoing_source){.what.picture = picture}, &s->plan, error);
    still_picture_destroy(picture);
    s->coding_s = monotonic_seconds() - start;
    s->taken++;
    return made ? STREAM_READY : STREAM_FAILED;
}

/* Another program may be writing a file just as it is read, so that is no reason to stop. */
static stream_state work(stream *s)
{
    for (bool has_warned = false; s->taken != s->o->count && !is_closing(s); has_warned = true) {
        while (!is_of(s, SOURCE_FILM) && s->now < s->due_at - s->coding_s && !is_closing(s))
            if (!pass_time(s, &s->error))
                return STREAM_FAILED;
        const stream_state state = code_next(s, &s->next, &s->error);
        if (state != STREAM_FAILED || s->video)
            return state;
        if (!has_warned)
            warn("%s; trying again", s->error.text);
        sleep_seconds(RETRY_SECONDS);
    }
    return STREAM_ENDED;
}

static void run(void *user)
{
    stream *s = user;
    while (!is_closing(s) && (s->state == STREAM_WORKING || s->state == STREAM_READY)) {
        if (s->state == STREAM_WORKING)
            s->state = work(s);
        else if (!pass_time(s, NULL))
            sleep_seconds(POLL_SECONDS); /* The next picture will tell of it. */
    }
}

/* In a session the next picture is to be ready at the soonest that this one can be confirmed. */
static void plan_next(stream *s, const outgoing *going, double now)
{
    const bool overruns = going->seconds > s->o->settings.every_s;
    if (going->is_session)
        s->due_at = now + going->seconds;
    else
        s->due_at =
            fmax(s->due_at + s->o->settings.every_s, now + going->seconds + (overruns ? GAP_SECONDS : 0));
}

static bool open_source(stream *s, still_error *error)
{
    if (strcmp(s->o->arguments[0], "testcard") == 0)
        return true;
    const still_source_options how = source_options(s->o, s->plan.shape);
    s->video =
        source_open(s->o->arguments[0], &how, &s->o->crop, (stopper){.asked = is_closing, .user = s}, error);
    if (!s->video || source_kind_of(s->video) != SOURCE_PICTURE)
        return s->video != NULL;
    still_source_close(s->video);
    s->video = NULL;
    return strcmp(s->o->arguments[0], "-") != 0 ||
           FAIL(error, "standard input: --every needs video there, and not one picture");
}

stream *stream_open(const options *o, const plan *how, outgoing *first, still_error *error)
{
    stream *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->o = o;
    s->plan = *how;
    if (open_source(s, error) && code_next(s, first, error) == STREAM_READY) {
        plan_next(s, first, 0);
        s->opened_at = monotonic_seconds();
        s->thread = thread_start(run, s, error);
    }
    if (s->thread)
        return s;
    stream_close(s);
    return NULL;
}

/* A file would take all the sound at once. So it waits for a film's next picture, and else keeps to the
 * clock. */
static void hold_back(stream *s, double now)
{
    while (!interrupted() &&
           (is_of(s, SOURCE_FILM) ? s->state == STREAM_WORKING : monotonic_seconds() - s->opened_at < now))
        sleep_seconds(POLL_SECONDS);
}

driver_status stream_feed(stream *s, driver *d, still_error *error)
{
    s->now = d->seconds;
    if (!d->out->live)
        hold_back(s, d->seconds);
    const sending_view sending = station_sending(d->station);
    const stream_state state = s->state;
    if (sending.state == SEND_BUSY || state == STREAM_WORKING)
        return DRIVER_RUNNING;
    if (state == STREAM_FAILED)
        *error = s->error;
    if (state != STREAM_READY || sending.state == SEND_FAILED)
        return state == STREAM_FAILED ? DRIVER_FAILED : DRIVER_ENDED;
    if (!s->next.is_session && d->seconds < s->due_at)
        return DRIVER_RUNNING;
    plan_next(s, &s->next, d->seconds);
    if (!station_send(d->station, &s->next, 1, error))
        return DRIVER_FAILED;
    s->state = STREAM_WORKING;
    return DRIVER_RUNNING;
}

void stream_close(stream *s)
{
    if (!s)
        return;
    s->closing = true;
    thread_join(s->thread);
    outgoing_drop(&s->next);
    still_source_close(s->video);
    free(s);
}
