#include "host/port/pulse_watch.h"

#include <pulse/pulseaudio.h>
#include <stdlib.h>
#include <unistd.h>

#include "host/system.h"

/* A stream is moved just before its card goes. A move with no such sequel is the user's own doing. */
#define MOVE_SECONDS 2.0

struct pulse_watch {
    pa_mainloop *loop;
    pa_context *context;
    bool sending, lost;
    uint32_t card, card_before;
    double moved_at;
};

static void note_stream(pulse_watch *w, const pa_proplist *properties, uint32_t card)
{
    const char *process = pa_proplist_gets(properties, PA_PROP_APPLICATION_PROCESS_ID);
    if (!process || strtol(process, NULL, 10) != getpid() || card == w->card || card == PA_INVALID_INDEX)
        return;
    w->card_before = w->card;
    w->card = card;
    w->moved_at = monotonic_seconds();
}

static void on_playing(pa_context *context, const pa_sink_input_info *stream, int last, void *user)
{
    (void)context;
    if (!last)
        note_stream(user, stream->proplist, stream->sink);
}

static void on_recording(pa_context *context, const pa_source_output_info *stream, int last, void *user)
{
    (void)context;
    if (!last)
        note_stream(user, stream->proplist, stream->source);
}

static void forget(pa_operation *operation)
{
    if (operation)
        pa_operation_unref(operation);
}

static void list_streams(pulse_watch *w)
{
    forget(w->sending ? pa_context_get_sink_input_info_list(w->context, on_playing, w)
                      : pa_context_get_source_output_info_list(w->context, on_recording, w));
}

static void on_event(pa_context *context, pa_subscription_event_type_t event, uint32_t index, void *user)
{
    pulse_watch *w = user;
    (void)context;
    const unsigned what = event & PA_SUBSCRIPTION_EVENT_FACILITY_MASK;
    if (what != PA_SUBSCRIPTION_EVENT_SINK && what != PA_SUBSCRIPTION_EVENT_SOURCE)
        list_streams(w);
    else if ((event & PA_SUBSCRIPTION_EVENT_TYPE_MASK) == PA_SUBSCRIPTION_EVENT_REMOVE)
        w->lost |=
            index == w->card || (index == w->card_before && monotonic_seconds() - w->moved_at < MOVE_SECONDS);
}

static void on_state(pa_context *context, void *user)
{
    pulse_watch *w = user;
    if (pa_context_get_state(context) != PA_CONTEXT_READY)
        return;
    pa_context_set_subscribe_callback(context, on_event, w);
    forget(pa_context_subscribe(context,
                                w->sending ? PA_SUBSCRIPTION_MASK_SINK | PA_SUBSCRIPTION_MASK_SINK_INPUT
                                           : PA_SUBSCRIPTION_MASK_SOURCE | PA_SUBSCRIPTION_MASK_SOURCE_OUTPUT,
                                NULL, NULL));
    list_streams(w);
}

pulse_watch *pulse_watch_open(bool sending, still_error *notice)
{
    (void)notice;
    pulse_watch *w = allocate(1, sizeof *w, NULL);
    if (!w)
        return NULL;
    *w = (pulse_watch){.loop = pa_mainloop_new(),
                       .sending = sending,
                       .card = PA_INVALID_INDEX,
                       .card_before = PA_INVALID_INDEX};
    if (w->loop && (w->context = pa_context_new(pa_mainloop_get_api(w->loop), "stillphone"))) {
        pa_context_set_state_callback(w->context, on_state, w);
        if (pa_context_connect(w->context, NULL, PA_CONTEXT_NOAUTOSPAWN, NULL) >= 0)
            return w;
    }
    pulse_watch_close(w);
    return NULL;
}

static bool is_connecting(const pulse_watch *w)
{
    const pa_context_state_t state = pa_context_get_state(w->context);
    return PA_CONTEXT_IS_GOOD(state) && state != PA_CONTEXT_READY;
}

bool pulse_is_frozen(double seconds)
{
    pulse_watch *w = pulse_watch_open(true, NULL);
    const double deadline = monotonic_seconds() + seconds;
    while (w && is_connecting(w) && monotonic_seconds() < deadline)
        if (pa_mainloop_iterate(w->loop, 0, NULL) <= 0)
            sleep_seconds(0.002);
    const bool is_frozen = w && is_connecting(w);
    pulse_watch_close(w);
    return is_frozen;
}

bool pulse_watch_has_lost(pulse_watch *w)
{
    while (w && pa_mainloop_iterate(w->loop, 0, NULL) > 0)
        continue;
    return w && w->lost;
}

void pulse_watch_close(pulse_watch *w)
{
    if (w && w->context) {
        pa_context_disconnect(w->context);
        pa_context_unref(w->context);
    }
    if (w && w->loop)
        pa_mainloop_free(w->loop);
    free(w);
}
