/* The routes by which the page sends: it begins a batch, adds each item, and has it sent or made a file. */

#include "host/contents.h"
#include "host/image/image.h"
#include "station/json.h"
#include "station/voice_message.h"
#include "unit/cli/cli.h"
#include "unit/cli/privacy.h"
#include "unit/panel/route.h"

static bool read_settings(const request *q, settings *s, still_error *error)
{
    static const char *const own[] = {"unit", "items", "sound", "page", "pictures"};
    *s = (settings){.mode = AUTO_MODE};
    for (const pair *given = q->arguments; given < q->arguments + q->argument_count; given++) {
        bool is_own = false;
        for (int i = 0; i < COUNT(own); i++)
            is_own |= strcmp(given->key, own[i]) == 0;
        if (!is_own && !settings_set(s, given->key, given->value, error))
            return false;
    }
    return true;
}

unsigned post_batch(panel_unit *u, request *q, buffer *out, still_error *error)
{
    plan_request asked = {.asker = is_asked(q, "page") ? ASKED_BY_PAGE : ASKED_BY_SCRIPT,
                          .has_no_picture = strcmp(argument(q, "pictures", ""), "false") == 0};
    if (!read_settings(q, &asked.settings, error))
        return 400;
    const char *own = u->o->settings.passphrase;
    const char *passphrase = own && !q->body.size ? own : buffer_text(&q->body);
    if (*passphrase && u->o->ptt)
        warn(ENCRYPTION_ON_AIR);
    mutex_lock(u->changing);
    const plan_line line = is_asked(q, "sound") ? PLAN_FILE : u->draft.line;
    const bool begun =
        composition_begin(&u->composition, asked, line, passphrase, whole_argument(q, "items", "1"), error);
    json_number(out, "batch", u->composition.number);
    mutex_unlock(u->changing);
    return begun ? 200 : 400;
}

/* If this is true, the caller unlocks `changing`. */
static bool lock_composition(panel_unit *u, const request *q, still_error *error)
{
    mutex_lock(u->changing);
    if (u->composition.batch.items && (unsigned)whole_argument(q, "batch", "0") == u->composition.number)
        return true;
    mutex_unlock(u->changing);
    return FAIL(error, "that batch is gone, as another page or script has begun one; try again");
}

static bool add_item(panel_unit *u, const request *q, buffer *out, still_error *error)
{
    const char *kind = argument(q, "kind", "picture");
    const char *caption = argument(q, "caption", u->o->settings.caption);
    still_item what = {
        .name = argument(q, "name", NULL), .bytes = buffer_text(&q->body), .size = q->body.size};
    if (strcmp(kind, "text") == 0 || strcmp(kind, "file") == 0) {
        what.kind = strcmp(kind, "text") == 0 ? STILL_TEXT : STILL_FILE;
        return composition_add(&u->composition, &what, caption, out, error);
    }
    if (strcmp(kind, "picture") != 0)
        return FAIL(error, "the kind is picture, text or file, not '%.40s'", kind);
    still_picture *picture = panel_load_picture(&q->body, u->composition.plan.shape, error);
    if (!picture) {
        error_name(error, what.name ? what.name : "the picture");
        error_set_code(error, ERROR_PICTURE_REFUSED);
        return false;
    }
    what.picture = picture;
    const bool added = composition_add(&u->composition, &what, caption, out, error);
    still_picture_destroy(picture);
    return added;
}

unsigned post_batch_item(panel_unit *u, request *q, buffer *out, still_error *error)
{
    if (!lock_composition(u, q, error))
        return 409;
    const bool added = add_item(u, q, out, error);
    mutex_unlock(u->changing);
    return added ? 200 : 400;
}

unsigned get_batch_picture(panel_unit *u, request *q, buffer *out, still_error *error)
{
    if (!lock_composition(u, q, error))
        return 409;
    const bool has_picture = u->composition.latest || FAIL(error, "the latest item is no picture");
    if (has_picture)
        image_encode(u->composition.latest, IMAGE_PNG, out);
    mutex_unlock(u->changing);
    return has_picture ? 200 : 404;
}

unsigned post_batch_send(panel_unit *u, request *q, buffer *out, still_error *error)
{
    if (!lock_composition(u, q, error))
        return 409;
    batch all = {0};
    const bool sent = composition_take(&u->composition, &all, error) &&
                      live_station_send(u->station, all.outgoing, all.count, error);
    json_number(out, "run", station_sending(live_station_core(u->station)).run);
    json_number(out, "sounds", all.count);
    mutex_unlock(u->changing);
    batch_clear(&all);
    return sent ? 200 : 409;
}

static bool write_opus(const batch *all, const char *path, still_error *error)
{
    const port_request wanted = {.kind = PORT_FILE,
                                 .name = path,
                                 .sending = true,
                                 .rate_hz = VOICE_MESSAGE_RATE_HZ,
                                 .bit_rate = voice_message_bit_rate(all)};
    port *file = port_open(&wanted, error);
    voice_message message = {0};
    driver_status status =
        file && voice_message_open(&message, all, file, error) ? DRIVER_RUNNING : DRIVER_FAILED;
    while (status == DRIVER_RUNNING && !interrupted())
        status = voice_message_step(&message, error);
    voice_message_close(&message);
    return port_close(file, status == DRIVER_ENDED, error) && status == DRIVER_ENDED;
}

static bool make_opus(const batch *all, buffer *out, still_error *error)
{
    temporary file;
    if (!temporary_name(&file, "sound.opus", error))
        return false;
    const bool made = write_opus(all, file.path, error) &&
                      contents_read(file.path, (size_t)PANEL_MOST_UPLOAD_MB << 20, out, error);
    temporary_remove(&file);
    return made;
}

unsigned post_batch_sound(panel_unit *u, request *q, buffer *out, still_error *error)
{
    if (!lock_composition(u, q, error))
        return 409;
    batch all = {0};
    const bool is_whole = composition_take(&u->composition, &all, error);
    mutex_unlock(u->changing);
    const bool made = is_whole && make_opus(&all, out, error);
    batch_clear(&all);
    return made ? 200 : 400;
}
