#include "unit/panel/panel_unit.h"

#include <stdio.h>
#include <stdlib.h>

#include "host/image/image.h"
#include "host/sound/sample_writer.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/telephone.h"

#define DEMO_SNR_DB 30

still_picture *panel_load_picture(const void *file, still_shape shape, still_error *error)
{
    const buffer *b = file;
    return b->size ? image_decode(b->bytes, b->size, &shape, error) : picture_testcard(shape, error);
}

static void publish(panel_unit *u, const line_settings *line)
{
    mutex_lock(u->lock);
    still_picture *picture = u->view.picture;
    picture_keep(&picture, u->draft.view.picture, NULL);
    u->view = u->draft.view;
    u->view.picture = picture;
    u->line = *line;
    mutex_unlock(u->lock);
}

static bool apply(panel_unit *u, const settings *s, const line_settings *line, const buffer *file, bool later,
                  still_error *error)
{
    const settings before = u->draft.view.settings;
    if (!draft_change(&u->draft, s,
                      (draft_source){.load = panel_load_picture, .user = file, .fresh = file != &u->file},
                      later, error))
        return false;
    if (memcmp(&line->cards, &u->line.cards, sizeof line->cards) != 0 &&
        !live_station_reconnect(u->station, &line->cards, error)) {
        draft_change(&u->draft, &before, (draft_source){.load = panel_load_picture, .user = file}, later,
                     NULL);
        return false;
    }
    if (u->station)
        station_set_level(live_station_core(u->station), s->level_db);
    if (u->wire)
        wire_set_noise(u->wire, level_or_default(s->level_db), line->snr_db);
    publish(u, line);
    return true;
}

bool panel_unit_set_picture(panel_unit *u, buffer *file, still_error *error)
{
    mutex_lock(u->changing);
    const settings kept = u->view.settings;
    const line_settings line = u->line;
    const bool taken = apply(u, &kept, &line, file, false, error);
    if (taken) {
        buffer_free(&u->file);
        u->file = *file;
        *file = (buffer){0};
    }
    mutex_unlock(u->changing);
    return taken;
}

static void copy_name(char to[256], const char *name)
{
    memset(to, 0, 256);
    snprintf(to, 256, "%s", name);
}

static bool take_setting(const pair *change, settings *sending, line_settings *s, still_error *error)
{
    char *end;
    if (strcmp(change->key, "device") == 0) {
        copy_name(s->cards.output, change->value);
        s->cards_given = true;
    } else if (strcmp(change->key, "input-device") == 0) {
        copy_name(s->cards.input, change->value);
        s->cards_given = true;
    } else if (strcmp(change->key, "snr") == 0) {
        s->snr_db = *change->value ? strtod(change->value, &end) : DEMO_SNR_DB;
        return !*change->value || (!*end && s->snr_db >= -30 && s->snr_db <= 100) ||
               FAIL(error, "the SNR, in dB, is from -30 to 100, not '%.80s'", change->value);
    } else {
        return settings_set(sending, change->key, change->value, error);
    }
    return true;
}

bool panel_unit_change(panel_unit *u, const pair *changes, int count, change_manner how, still_error *error)
{
    mutex_lock(u->changing);
    settings s = u->view.settings;
    line_settings line = u->line;
    bool fine = true;
    for (int i = 0; fine && i < count; i++)
        fine = take_setting(&changes[i], &s, &line, error);
    fine = fine && apply(u, &s, &line, &u->file, how.later, error);
    still_error trouble;
    if (fine && how.remember && !preferences_update(u->preferences, changes, count, &trouble))
        warn("%s; the setting will not be remembered", trouble.text);
    mutex_unlock(u->changing);
    return fine;
}

/* Options that give the picture a form outweigh a remembered Photo, and --photo a remembered form. */
static bool is_overridden(const panel_unit *u, const char *key)
{
    const settings *s = &u->view.settings;
    const bool formed =
        settings_have(s, "size") || settings_have(s, "colour") || strcmp(s->mode, CLASSIC_MODE) == 0;
    if (strstr(key, "device"))
        return u->line.cards_given || u->wire || u->agent || u->o->serial;
    if (strcmp(key, "photo") == 0 || strcmp(key, "bytes") == 0)
        return formed || settings_have(s, key) || settings_have(s, "photo");
    /* Release 1.1.0 remembered a caption, which belongs to one picture. */
    return settings_have(s, key) || strcmp(key, "snr") == 0 || strcmp(key, "caption") == 0 ||
           (settings_are_photo(s) && (strcmp(key, "size") == 0 || strcmp(key, "mode") == 0));
}

void panel_unit_greet(panel_unit *u)
{
    mutex_lock(u->changing);
    if (!u->greeted) {
        settings s = u->view.settings;
        line_settings line = u->line;
        preferences kept;
        preferences_read(u->preferences, &kept);
        s.photo |= !is_overridden(u, "photo");
        still_error error;
        for (int i = 0; i < kept.count; i++)
            if (!is_overridden(u, kept.pairs[i].key) && !take_setting(&kept.pairs[i], &s, &line, &error))
                warn("%s: %s", u->preferences, error.text);
        if (!apply(u, &s, &line, &u->file, true, &error))
            warn("%s: %s", u->preferences, error.text);
        buffer_free(&kept.text);
    }
    u->greeted = true;
    mutex_unlock(u->changing);
}

bool panel_unit_send(panel_unit *u, still_error *error)
{
    mutex_lock(u->changing);
    batch one = {0};
    const bool sent = draft_batch(&u->draft, false, &one, error) &&
                      live_station_send(u->station, one.outgoing, one.count, error);
    batch_clear(&one);
    const line_settings line = u->line;
    u->draft.view.sent |= sent;
    publish(u, &line);
    mutex_unlock(u->changing);
    return sent;
}

static void write_wav(transmission *sound, buffer *out)
{
    wav_add_header(out, sound->rate_hz, (int64_t)sound->total);
    float samples[STEP_MOST_SAMPLES];
    for (size_t count; (count = transmission_read(sound, samples));)
        wav_add_samples(out, samples, count);
}

bool panel_unit_make_wav(panel_unit *u, buffer *out, still_error *error)
{
    batch one = {0};
    mutex_lock(u->changing);
    const bool made = draft_batch(&u->draft, true, &one, error);
    mutex_unlock(u->changing);
    if (made)
        write_wav(&one.outgoing->transmission, out);
    batch_clear(&one);
    return made;
}

static void on_saved(void *user, const char *path, const still_report *report)
{
    panel_unit *u = user;
    if (report->verified && u->station)
        station_kept(live_station_core(u->station), report->identity);
    if (report->final)
        saver_announce(&u->saver, u->o, path, report, NULL);
}

static void keep(void *user, const still_report *report)
{
    gallery_add(user, report);
}

void panel_unit_work(panel_unit *u)
{
    gallery_work(u->gallery);
    gallery_keep_unfinished(u->gallery, live_station_core(u->station));
    saver_collect(&u->saver, false);
}

plan_line panel_unit_line(const options *o)
{
    plan_line line = chosen_line(o);
    line.hears_answers = true;
    line.is_call = telephone_is_wanted(o);
    return line;
}

static bool start_receiving(panel_unit *u, const char *folder, given_line line, still_error *error)
{
    u->gallery = gallery_open(folder, (gallery_events){.saved = on_saved, .warn = warn, .user = u}, error);
    if (!u->gallery)
        return false;
    u->station = live_station_open(u->o, line, keep, u->gallery, error);
    if (!u->station)
        return false;
    gallery_restore_unfinished(u->gallery, live_station_core(u->station));
    u->playback = playback_create(u->station, u->o->settings.passphrase, error);
    return u->playback != NULL;
}

panel_unit *panel_unit_open(const options *o, const char *folder, const char *preferences_name,
                            given_line line, still_error *error)
{
    panel_unit *u = allocate(1, sizeof *u, error);
    if (!u)
        return NULL;
    u->o = o;
    u->wire = line.out;
    u->agent = line.agent;
    u->preferences = preferences_name;
    u->draft.line = panel_unit_line(o);
    u->changing = mutex_create(error);
    u->lock = mutex_create(error);
    u->saver = saver_of_folder(folder, o->exec);
    u->line = (line_settings){.cards = cards_chosen(o),
                              .cards_given = o->device || o->input_device,
                              .snr_db = isnan(o->line.snr_db) ? DEMO_SNR_DB : o->line.snr_db};
    u->view.settings = o->settings;
    u->view.settings.mode = o->settings.mode ? o->settings.mode : AUTO_MODE;
    if (u->changing && u->lock && panel_unit_set_picture(u, &(buffer){0}, error) &&
        start_receiving(u, folder, line, error))
        return u;
    panel_unit_close(u);
    return NULL;
}

bool panel_unit_close(panel_unit *u)
{
    if (!u)
        return true;
    playback_destroy(u->playback);
    if (u->station) {
        live_station_stop(u->station);
        gallery_keep_unfinished(u->gallery, live_station_core(u->station));
    }
    live_station_close(u->station);
    u->station = NULL;
    const bool kept = gallery_close(u->gallery);
    draft_clear(&u->draft);
    composition_clear(&u->composition);
    buffer_free(&u->file);
    still_picture_destroy(u->view.picture);
    mutex_destroy(u->changing);
    mutex_destroy(u->lock);
    free(u);
    return kept;
}
