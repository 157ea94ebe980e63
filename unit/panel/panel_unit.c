#include "unit/panel/panel_unit.h"

#include <stdio.h>
#include <stdlib.h>

#include "host/image/image.h"
#include "host/sound/sample_writer.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"

#define DEMO_SNR_DB 30

/* The file is decoded anew for each change, as each mode has its own shape. */
static bool apply(panel_unit *u, const unit_settings *s, const buffer *file, still_error *error)
{
    const still_shape shape = settings_shape(&s->sending);
    still_picture *picture =
        file->size ? image_decode(file->bytes, file->size, &shape, error) : picture_testcard(shape, error);
    outgoing ready = {0};
    if (!picture || !outgoing_make(&ready, picture, &s->sending, chosen_baud(u->o), error) ||
        (memcmp(&s->cards, &u->settings.cards, sizeof s->cards) != 0 &&
         !live_station_reconnect(u->station, &s->cards, error))) {
        outgoing_drop(&ready);
        still_picture_destroy(picture);
        return false;
    }
    outgoing_drop(&u->ready);
    u->ready = ready;
    if (u->station)
        live_station_set_level(u->station, s->sending.level_db);
    if (u->wire)
        wire_set_noise(u->wire, level_or_default(s->sending.level_db), s->snr_db);
    pthread_mutex_lock(&u->lock);
    u->settings = *s;
    still_picture_destroy(u->picture);
    u->picture = picture;
    u->seconds = ready.seconds;
    u->version++;
    pthread_mutex_unlock(&u->lock);
    return true;
}

bool panel_unit_set_picture(panel_unit *u, buffer *file, still_error *error)
{
    pthread_mutex_lock(&u->changing);
    const unit_settings kept = u->settings;
    const bool taken = apply(u, &kept, file, error);
    if (taken) {
        buffer_free(&u->file);
        u->file = *file;
        *file = (buffer){0};
    }
    pthread_mutex_unlock(&u->changing);
    return taken;
}

static void copy_name(char to[256], const char *name)
{
    memset(to, 0, 256);
    snprintf(to, 256, "%s", name);
}

static bool take_setting(const pair *change, unit_settings *s, still_error *error)
{
    char *end;
    if (strcmp(change->key, "device") == 0) {
        copy_name(s->cards.output, change->value);
    } else if (strcmp(change->key, "input-device") == 0) {
        copy_name(s->cards.input, change->value);
    } else if (strcmp(change->key, "snr") == 0) {
        s->snr_db = *change->value ? strtod(change->value, &end) : DEMO_SNR_DB;
        return !*change->value || (!*end && s->snr_db >= -30 && s->snr_db <= 100) ||
               FAIL(error, "the SNR, in dB, is from -30 to 100, not '%.80s'", change->value);
    } else {
        return settings_set(&s->sending, change->key, change->value, error);
    }
    return true;
}

bool panel_unit_change(panel_unit *u, const pair *changes, int count, still_error *error)
{
    pthread_mutex_lock(&u->changing);
    unit_settings s = u->settings;
    bool fine = true;
    for (int i = 0; fine && i < count; i++)
        fine = take_setting(&changes[i], &s, error);
    fine = fine && apply(u, &s, &u->file, error);
    pthread_mutex_unlock(&u->changing);
    return fine;
}

bool panel_unit_send(panel_unit *u, still_error *error)
{
    pthread_mutex_lock(&u->changing);
    const bool sent = (u->ready.picture || outgoing_make(&u->ready, u->picture, &u->settings.sending,
                                                         chosen_baud(u->o), error)) &&
                      live_station_send(u->station, &u->ready, error);
    pthread_mutex_unlock(&u->changing);
    return sent;
}

bool panel_unit_make_wav(panel_unit *u, buffer *out, still_error *error)
{
    pthread_mutex_lock(&u->changing);
    const still_tx_options how = settings_options(&u->settings.sending);
    still_tx *tx = still_tx_create(u->picture, &how, error);
    pthread_mutex_unlock(&u->changing);
    if (!tx)
        return false;
    wav_add_header(out, LINE_RATE_HZ, lround(still_tx_seconds(tx) * LINE_RATE_HZ));
    float samples[1024];
    for (size_t count; (count = still_tx_read(tx, samples, (size_t)COUNT(samples)));)
        wav_add_samples(out, samples, count);
    still_tx_destroy(tx);
    return true;
}

static void on_saved(void *user, const char *path, const still_report *report)
{
    panel_unit *u = user;
    snprintf(u->saver.saved, sizeof u->saver.saved, "%s", path);
    saver_announce(&u->saver, u->o, report, NULL);
}

void panel_unit_work(panel_unit *u)
{
    gallery_work(u->gallery);
    saver_collect(&u->saver, false);
}

panel_unit *panel_unit_open(const options *o, const char *folder, wire *out, wire *in, still_error *error)
{
    panel_unit *u = allocate(1, sizeof *u, error);
    if (!u)
        return NULL;
    u->o = o;
    u->wire = out;
    pthread_mutex_init(&u->changing, NULL);
    pthread_mutex_init(&u->lock, NULL);
    u->saver = saver_of_folder(folder, o->exec);
    u->settings =
        (unit_settings){o->settings, cards_chosen(o), isnan(o->line.snr_db) ? DEMO_SNR_DB : o->line.snr_db};
    u->settings.sending.mode = o->settings.mode ? o->settings.mode : AUTO_MODE;
    if (panel_unit_set_picture(u, &(buffer){0}, error) &&
        (u->gallery = gallery_open(folder, (gallery_events){on_saved, warn, u}, error)) &&
        (u->station = live_station_open(o, out, in, gallery_add, u->gallery, error)))
        return u;
    panel_unit_close(u);
    return NULL;
}

bool panel_unit_close(panel_unit *u)
{
    if (!u)
        return true;
    live_station_close(u->station);
    const bool kept = gallery_close(u->gallery);
    outgoing_drop(&u->ready);
    buffer_free(&u->file);
    still_picture_destroy(u->picture);
    pthread_mutex_destroy(&u->changing);
    pthread_mutex_destroy(&u->lock);
    free(u);
    return kept;
}
