#include "unit/panel/state.h"

#include "station/status.h"

static void describe_call(const sip_status *s, buffer *json)
{
    static const char *const states[] = {
        [SIP_IDLE] = "idle", [SIP_CALLING] = "calling", [SIP_CONNECTED] = "connected"};
    json_open(json, "call", '{');
    json_text(json, "state", states[s->state]);
    json_text(json, "peer", s->peer);
    json_text(json, "outcome", s->state == SIP_IDLE && *s->words.text ? s->words.text : NULL);
    json_text(json, "address", s->address);
    json_close(json, '}');
}

/* A page shows it, so it has no advice for the command line. */
static void describe_trouble(const still_error *trouble, buffer *json)
{
    still_error cause;
    if (trouble)
        error_set(&cause, "%.*s", (int)error_cause_length(trouble), trouble->text);
    json_text(json, "trouble", trouble ? cause.text : NULL);
}

static void describe_station(live_station *live, sip_agent *agent, buffer *json)
{
    const sip_status phone = agent ? sip_agent_status(agent) : (sip_status){0};
    const live_view *v = live_station_look(live);
    status_of_traffic(v->station, json);
    json_open(json, "line", '{');
    json_bool(json, "connected", v->connected);
    json_bool(json, "serial", v->serial);
    json_text(json, "output", v->output);
    json_text(json, "input", v->input);
    describe_trouble(*v->trouble.text ? &v->trouble : phone.registration ? &phone.trouble : NULL, json);
    if (agent)
        describe_call(&phone, json);
    else
        json_text(json, "call", NULL);
    status_of_line(v->station, json);
    json_close(json, '}');
    live_station_look_away(live);
}

static void describe_draft(const draft_view *v, buffer *json)
{
    json_open(json, "outgoing", '{');
    json_number(json, "version", v->version);
    json_number(json, "width", v->picture->width);
    json_number(json, "height", v->picture->height);
    json_number(json, "channels", v->picture->channels);
    json_bool(json, "coded", v->is_coded);
    json_number(json, "bits", v->picture->bits);
    json_rounded(json, "seconds", v->seconds, 2);
    json_bool(json, "lossy", v->lossy);
    json_bool(json, "sent", v->sent);
    json_close(json, '}');
}

static void describe_settings(panel_unit *u, buffer *json)
{
    mutex_lock(u->lock);
    json_open(json, "settings", '{');
    status_of_settings(&u->view.settings, json);
    json_number(json, "snr", u->wire ? u->line.snr_db : NAN);
    json_text(json, "device", u->line.cards.output);
    json_text(json, "input-device", u->line.cards.input);
    json_close(json, '}');
    describe_draft(&u->view, json);
    mutex_unlock(u->lock);
}

void state_describe(panel_unit *u, buffer *json)
{
    json_number(json, "process", process_self());
    json_bool(json, "demo", u->wire != NULL);
    describe_station(u->station, u->agent, json);
    describe_settings(u, json);
    json_bool(json, "private", u->o->settings.passphrase != NULL);
    json_rounded(json, "recording_seconds", playback_seconds(u->playback), 1);
    json_open(json, "gallery", '{');
    gallery_describe(u->gallery, json);
    json_close(json, '}');
}
