#include "unit/panel/routes.h"

#include "codec/seal/passphrase.h"
#include "host/history.h"
#include "host/image/image.h"
#include "station/status.h"
#include "unit/panel/assets.h"
#include "unit/panel/route.h"
#include "unit/panel/state.h"

/* Any port will do, as an ssh tunnel may have another. A name that a site could point at us will not. */
static bool is_local(const char *host)
{
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (int i = 0; host && i < COUNT(names); i++)
        if (starts_with_any_case(host, names[i])) {
            const char *rest = host + strlen(names[i]);
            return !*rest || (*rest == ':' && !rest[1 + strspn(rest + 1, "0123456789")]);
        }
    return false;
}

/* It refuses a request that another site may have made. */
static bool admit(const request *q, reply *r)
{
    const bool front_door =
        strcmp(q->method, "GET") == 0 && strcmp(q->path, "/") == 0; /* a link may lead here */
    if (is_local(q->host) &&
        (!q->origin || (strncmp(q->origin, "http://", 7) == 0 && equals_any_case(q->origin + 7, q->host))) &&
        (!q->fetch_site || front_door || strcmp(q->fetch_site, "same-origin") == 0 ||
         strcmp(q->fetch_site, "none") == 0))
        return true;
    reply_refuse(r, 403, "the unit answers only its own page, at 127.0.0.1 or localhost");
    return false;
}

static unsigned get_state(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)q;
    (void)error;
    state_describe(u, out);
    return 200;
}

static unsigned get_choices(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)q;
    (void)error;
    status_of_modes(out);
    json_open(out, "cards", '[');
    buffer_printf(out, "%s", buffer_text(&live_station_look(u->station)->cards));
    live_station_look_away(u->station);
    json_close(out, ']');
    return 200;
}

static unsigned get_gallery(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)error;
    history_list_pictures(gallery_folder(u->gallery), whole_argument(q, "skip", "0"), out);
    return 200;
}

static unsigned get_history(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)error;
    history_list(gallery_folder(u->gallery), whole_argument(q, "count", "60"), out);
    return 200;
}

static unsigned get_passphrase(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)u;
    (void)q;
    char words[MADE_UP_PASSPHRASE_BYTES];
    if (!passphrase_make_up(words, error))
        return 500;
    json_text(out, "passphrase", words);
    return 200;
}

static unsigned give_png(still_picture *copy, buffer *out)
{
    if (!copy)
        return 404;
    image_encode(copy, IMAGE_PNG, out);
    still_picture_destroy(copy);
    return 200;
}

static unsigned get_outgoing(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)q;
    mutex_lock(u->lock);
    still_picture *copy = picture_copy(u->view.picture, error);
    mutex_unlock(u->lock);
    return give_png(copy, out);
}

static unsigned get_incoming(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)q;
    error_set(error, "no picture has come yet");
    const live_view *v = live_station_look(u->station);
    still_picture *copy =
        v->station->incoming.picture ? picture_copy(v->station->incoming.picture, error) : NULL;
    live_station_look_away(u->station);
    return give_png(copy, out);
}

static unsigned get_sound(panel_unit *u, request *q, buffer *out, still_error *error)
{
    (void)q;
    return panel_unit_make_wav(u, out, error) ? 200 : 400;
}

static unsigned post_picture(panel_unit *u, request *q, buffer *out, still_error *error)
{
    if ((q->body.size || FAIL(error, "the file is empty")) && panel_unit_set_picture(u, &q->body, error))
        return get_state(u, q, out, error);
    error_name(error, argument(q, "name", "the picture"));
    return 400;
}

static unsigned post_testcard(panel_unit *u, request *q, buffer *out, still_error *error)
{
    return panel_unit_set_picture(u, &(buffer){0}, error) ? get_state(u, q, out, error) : 400;
}

static unsigned post_settings(panel_unit *u, request *q, buffer *out, still_error *error)
{
    pair changes[HTTP_MOST_ARGUMENTS];
    int count = 0;
    for (const pair *given = q->arguments; given < q->arguments + q->argument_count; given++)
        if (strcmp(given->key, "unit") != 0 && strcmp(given->key, "remember") != 0 &&
            strcmp(given->key, "later") != 0)
            changes[count++] = *given;
    if (q->body.size) {
        error_set(error, "settings go in the query, not the body");
        return 400;
    }
    const change_manner how = {.remember = is_asked(q, "remember"), .later = is_asked(q, "later")};
    return panel_unit_change(u, changes, count, how, error) ? get_state(u, q, out, error) : 400;
}

static unsigned post_page(panel_unit *u, request *q, buffer *out, still_error *error)
{
    panel_unit_greet(u);
    return get_state(u, q, out, error);
}

static unsigned post_delete(panel_unit *u, request *q, buffer *out, still_error *error)
{
    return gallery_delete(u->gallery, argument(q, "name", ""), error) ? get_state(u, q, out, error) : 400;
}

static unsigned post_unseal(panel_unit *u, request *q, buffer *out, still_error *error)
{
    const bool opened = gallery_unseal(u->gallery, argument(q, "name", ""), buffer_text(&q->body), error);
    return opened ? get_state(u, q, out, error) : 400;
}

static unsigned post_dial(panel_unit *u, request *q, buffer *out, still_error *error)
{
    error_set(error, "the unit's line is not SIP");
    if (u->agent && sip_agent_dial(u->agent, argument(q, "to", ""), error))
        return get_state(u, q, out, error);
    return u->agent && sip_agent_status(u->agent).state == SIP_IDLE ? 400 : 409;
}

static unsigned post_hangup(panel_unit *u, request *q, buffer *out, still_error *error)
{
    if (u->agent)
        sip_agent_hang_up(u->agent);
    return get_state(u, q, out, error);
}

static unsigned post_rescan(panel_unit *u, request *q, buffer *out, still_error *error)
{
    mutex_lock(u->changing);
    const bool begun = live_station_reconnect(u->station, &u->line.cards, error);
    mutex_unlock(u->changing);
    return begun ? get_state(u, q, out, error) : 409;
}

static unsigned post_send(panel_unit *u, request *q, buffer *out, still_error *error)
{
    return panel_unit_send(u, error) ? get_state(u, q, out, error) : 409;
}

static unsigned post_cancel(panel_unit *u, request *q, buffer *out, still_error *error)
{
    live_station_cancel(u->station);
    return get_state(u, q, out, error);
}

static unsigned post_done(panel_unit *u, request *q, buffer *out, still_error *error)
{
    station_done(live_station_core(u->station));
    return get_state(u, q, out, error);
}

static unsigned post_recording_cancel(panel_unit *u, request *q, buffer *out, still_error *error)
{
    playback_cancel(u->playback);
    return get_state(u, q, out, error);
}

static unsigned post_recording(panel_unit *u, request *q, buffer *out, still_error *error)
{
    const int found = playback_run(u->playback, &q->body, error);
    json_number(out, "pictures", found);
    if (found <= 0)
        error_name(error, argument(q, "name", "the recording"));
    return found > 0 ? 200 : 400;
}

static const struct {
    const char *method, *path, *type;
    route *answer;
} routes[] = {
    {"GET", "/api/state", NULL, get_state},
    {"GET", "/api/choices", NULL, get_choices},
    {"GET", "/api/gallery", NULL, get_gallery},
    {"GET", "/api/history", NULL, get_history},
    {"GET", "/api/passphrase", NULL, get_passphrase},
    {"GET", "/api/batch/picture.png", "image/png", get_batch_picture},
    {"GET", "/api/outgoing.png", "image/png", get_outgoing},
    {"GET", "/api/outgoing.wav", "audio/wav", get_sound},
    {"GET", "/api/incoming.png", "image/png", get_incoming},
    {"POST", "/api/picture", NULL, post_picture},
    {"POST", "/api/testcard", NULL, post_testcard},
    {"POST", "/api/settings", NULL, post_settings},
    {"POST", "/api/page", NULL, post_page},
    {"POST", "/api/delete", NULL, post_delete},
    {"POST", "/api/dial", NULL, post_dial},
    {"POST", "/api/hangup", NULL, post_hangup},
    {"POST", "/api/rescan", NULL, post_rescan},
    {"POST", "/api/send", NULL, post_send},
    {"POST", "/api/cancel", NULL, post_cancel},
    {"POST", "/api/recording", NULL, post_recording},
    {"POST", "/api/recording/cancel", NULL, post_recording_cancel},
    {"POST", "/api/done", NULL, post_done},
    {"POST", "/api/unseal", NULL, post_unseal},
    {"POST", "/api/batch", NULL, post_batch},
    {"POST", "/api/batch/item", NULL, post_batch_item},
    {"POST", "/api/batch/send", NULL, post_batch_send},
    {"POST", "/api/batch/sound.opus", "audio/ogg", post_batch_sound},
};

static void refuse_with(reply *r, const still_error *error)
{
    buffer_free(&r->body);
    r->type = "application/json";
    json_open(&r->body, NULL, '{');
    json_error(&r->body, error);
    json_close(&r->body, '}');
}

static void follow(int index, panel_unit *u, request *q, reply *r)
{
    const bool json = !routes[index].type;
    still_error error = {.text = ""};
    r->type = json ? "application/json" : routes[index].type;
    if (json)
        json_open(&r->body, NULL, '{');
    r->status = routes[index].answer(u, q, &r->body, &error);
    if (json)
        json_close(&r->body, '}');
    if (r->status != 200)
        refuse_with(r, &error);
}

static void open_entry(const panel_unit *u, const char *name, reply *r)
{
    r->fd = history_open(gallery_folder(u->gallery), name, &r->size);
    r->from_file = r->fd >= 0;
}

static void answer_request(void *user, request *q, reply *r)
{
    const panel *p = user;
    const char *unit = argument(q, "unit", "a"), *method = strcmp(q->method, "HEAD") == 0 ? "GET" : q->method;
    panel_unit *u = strcmp(unit, "a") == 0 ? p->units[0] : strcmp(unit, "b") == 0 ? p->units[1] : NULL;
    *r = (reply){.status = 200, .type = "image/png"};
    for (int i = 0; u && i < COUNT(routes); i++)
        if (strcmp(q->path, routes[i].path) == 0) {
            if (strcmp(method, routes[i].method) == 0)
                follow(i, u, q, r);
            else
                reply_refuse(r, 405,
                             *routes[i].method == 'G' ? "this route takes GET" : "this route takes POST");
            return;
        }
    const bool reading = u && strcmp(method, "GET") == 0;
    if (reading && strncmp(q->path, "/gallery/", 9) == 0 && !strchr(q->path + 9, '/'))
        open_entry(u, q->path + 9, r);
    if (reading && strncmp(q->path, "/" HISTORY_FILES, strlen("/" HISTORY_FILES)) == 0) {
        *r = (reply){.status = 200, .type = "application/octet-stream", .is_download = true};
        open_entry(u, q->path + 1, r);
    }
    if (!r->from_file && !(reading && asset_find(q->path, &r->type, &r->body)))
        reply_refuse(r, 404, "there is nothing here");
}

http_site panel_site(panel *p)
{
    return (http_site){
        .admit = admit, .answer = answer_request, .user = p, .most_upload_mb = PANEL_MOST_UPLOAD_MB};
}
