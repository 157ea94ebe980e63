#include "unit/panel/desk.h"

#include <stdio.h>
#include <stdlib.h>

#include "codec/fast/message.h"
#include "codec/image/image.h"
#include "line/port/sample_writer.h"
#include "unit/cli.h"

#define DEMO_SNR_DB 30

static bool is_auto(const char *mode)
{
    return !mode || strcmp(mode, CALL_MODE) == 0;
}

/* Auto is known by the mode that it falls back on. */
static tx_mode mode_of(const settings *s)
{
    tx_mode mode = {&tx_any};
    if (!is_auto(s->mode))
        tx_find_mode(s->mode, &mode, NULL);
    return mode;
}

bool settings_are_coded(const settings *s)
{
    return mode_of(s).family->coded;
}

/* Settings that the mode has no use for are kept for the next one that has. */
static still_tx_options how_to_send(const settings *s)
{
    const bool coded = settings_are_coded(s);
    return (still_tx_options){.mode = s->mode,
                              .level_db = s->level_db,
                              .seconds = coded ? s->seconds : 0,
                              .caption = coded ? s->caption : NULL};
}

static bool make_parcel(const desk *d, const settings *s, const still_picture *picture, parcel *p,
                        still_error *error)
{
    const still_tx_options how = how_to_send(s);
    return parcel_make(p, picture, &how, chosen_baud(d->o), error);
}

/* The file is decoded anew for each change, as each mode has its own shape. */
static bool apply(desk *d, const settings *s, const buffer *file, still_error *error)
{
    const tx_mode mode = mode_of(s);
    const still_shape shape = mode.family->shape(mode.variant, s->wish);
    still_picture *picture =
        file->size ? image_decode(file->bytes, file->size, &shape, error) : picture_testcard(shape, error);
    parcel ready = {0};
    if (!picture || !make_parcel(d, s, picture, &ready, error) ||
        (memcmp(&s->cards, &d->settings.cards, sizeof s->cards) != 0 &&
         !station_reconnect(d->station, &s->cards, error))) {
        parcel_drop(&ready);
        still_picture_destroy(picture);
        return false;
    }
    parcel_drop(&d->ready);
    d->ready = ready;
    if (d->station)
        station_set_level(d->station, s->level_db);
    if (d->wire)
        wire_set_noise(d->wire, s->level_db, s->snr_db);
    pthread_mutex_lock(&d->lock);
    d->settings = *s;
    still_picture_destroy(d->picture);
    d->picture = picture;
    d->seconds = ready.seconds;
    d->version++;
    pthread_mutex_unlock(&d->lock);
    return true;
}

bool desk_set_picture(desk *d, buffer *file, still_error *error)
{
    pthread_mutex_lock(&d->changing);
    const settings kept = d->settings;
    const bool taken = apply(d, &kept, file, error);
    if (taken) {
        buffer_free(&d->file);
        d->file = *file;
        *file = (buffer){0};
    }
    pthread_mutex_unlock(&d->changing);
    return taken;
}

static bool take_mode(const char *name, settings *s, still_error *error)
{
    tx_mode mode;
    const bool automatic = is_auto(name);
    if (!automatic && !tx_find_mode(name, &mode, error))
        return false;
    s->mode = automatic ? CALL_MODE : mode.family->name(mode.variant);
    return true;
}

static void copy_name(char to[256], const char *name)
{
    memset(to, 0, 256);
    snprintf(to, 256, "%s", name);
}

static bool take_caption(const char *caption, settings *s, still_error *error)
{
    snprintf(s->caption, sizeof s->caption, "%s", caption ? caption : "");
    return caption_check(caption, error);
}

static bool take_colour(const char *value, settings *s, still_error *error)
{
    s->wish.channels = strcmp(value, "true") == 0 || strcmp(value, "1") == 0 ? 3 : 0;
    s->wish.bits = s->wish.width || s->wish.channels ? 8 : 0;
    return s->wish.channels || !*value || strcmp(value, "false") == 0 || strcmp(value, "0") == 0 ||
           FAIL(error, "colour is true or false");
}

/* A setting is the option of the same name, and an empty value is its default. */
static bool take_setting(const pair *change, settings *s, still_error *error)
{
    const char *key = change->key;
    options o = {.snr = {.from = DEMO_SNR_DB}, .level_db = TX_DEFAULT_LEVEL_DB};
    if (strcmp(key, "colour") == 0)
        return take_colour(change->value, s, error);
    if (*change->value && !options_take(&unit_command, key, change->value, &o, error))
        return false;
    else if (strcmp(key, "mode") == 0)
        return take_mode(o.mode, s, error);
    else if (strcmp(key, "level") == 0)
        s->level_db = o.level_db;
    else if (strcmp(key, "seconds") == 0)
        s->seconds = o.seconds;
    else if (strcmp(key, "caption") == 0)
        return take_caption(change->value, s, error);
    else if (strcmp(key, "snr") == 0)
        s->snr_db = o.snr.from;
    else if (strcmp(key, "fit") == 0)
        s->wish.fit = o.shape.fit;
    else if (strcmp(key, "size") == 0)
        s->wish = (still_shape){o.shape.width, o.shape.height, s->wish.channels, 0, s->wish.fit};
    else if (strcmp(key, "device") == 0)
        copy_name(s->cards.output, change->value);
    else if (strcmp(key, "input-device") == 0)
        copy_name(s->cards.input, change->value);
    else
        return FAIL(error, "there is no setting '%.40s'", key);
    s->wish.bits = s->wish.width || s->wish.channels ? 8 : 0;
    return true;
}

bool desk_change(desk *d, const pair *changes, int count, still_error *error)
{
    pthread_mutex_lock(&d->changing);
    settings s = d->settings;
    bool fine = true;
    for (int i = 0; fine && i < count; i++)
        fine = take_setting(&changes[i], &s, error);
    fine = fine && apply(d, &s, &d->file, error);
    pthread_mutex_unlock(&d->changing);
    return fine;
}

bool desk_send(desk *d, still_error *error)
{
    pthread_mutex_lock(&d->changing);
    const bool sent = (d->ready.picture || make_parcel(d, &d->settings, d->picture, &d->ready, error)) &&
                      station_send(d->station, &d->ready, error);
    pthread_mutex_unlock(&d->changing);
    return sent;
}

bool desk_make_wav(desk *d, buffer *out, still_error *error)
{
    pthread_mutex_lock(&d->changing);
    still_tx_options how = how_to_send(&d->settings);
    const tx_mode mode = mode_of(&d->settings);
    how.mode = mode.family->name(mode.variant);
    still_tx *tx = still_tx_create(d->picture, &how, error);
    pthread_mutex_unlock(&d->changing);
    if (!tx)
        return false;
    wav_add_header(out, LINE_RATE_HZ, lround(still_tx_seconds(tx) * LINE_RATE_HZ));
    float samples[1024];
    for (size_t count; (count = still_tx_read(tx, samples, (size_t)COUNT(samples)));)
        wav_add_samples(out, samples, count);
    still_tx_destroy(tx);
    return true;
}

desk *desk_open(const options *o, const char *folder, wire *out, wire *in, still_error *error)
{
    desk *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->o = o;
    d->wire = out;
    pthread_mutex_init(&d->changing, NULL);
    pthread_mutex_init(&d->lock, NULL);
    d->settings = (settings){.level_db = level_or_default(o->level_db),
                             .snr_db = isnan(o->line.snr_db) ? DEMO_SNR_DB : o->line.snr_db,
                             .seconds = o->seconds,
                             .wish = o->shape,
                             .cards = cards_chosen(o)};
    if (take_mode(o->mode, &d->settings, error) && take_caption(o->caption, &d->settings, error) &&
        desk_set_picture(d, &(buffer){0}, error) && (d->gallery = gallery_open(o, folder, error)) &&
        (d->station = station_open(o, d->gallery, out, in, error)))
        return d;
    desk_close(d);
    return NULL;
}

bool desk_close(desk *d)
{
    if (!d)
        return true;
    station_close(d->station);
    const bool kept = gallery_close(d->gallery);
    parcel_drop(&d->ready);
    buffer_free(&d->file);
    still_picture_destroy(d->picture);
    pthread_mutex_destroy(&d->changing);
    pthread_mutex_destroy(&d->lock);
    free(d);
    return kept;
}
