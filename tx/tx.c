#include "tx/modes.h"

#include <stdlib.h>
#include <strings.h>

#include "codec/fast/message.h"
#include "line/dsp.h"

static const tx_family *const families[] = {&tx_classic, &tx_fast, &tx_sstv, &tx_any};

struct still_tx {
    const tx_family *family;
    void *sender;
    still_picture *picture;
    long samples, sent;
    float gain;
};

static const char *mode_at(int index, tx_mode *mode)
{
    for (int f = 0; f < COUNT(families); f++)
        for (int variant = 0; families[f]->name(variant); variant++)
            if (index-- == 0) {
                *mode = (tx_mode){families[f], variant};
                return families[f]->name(variant);
            }
    return NULL;
}

const char *still_tx_mode(int index)
{
    return mode_at(index, &(tx_mode){0});
}

bool tx_find_mode(const char *name, tx_mode *mode, still_error *error)
{
    for (int i = 0; mode_at(i, mode); i++)
        if (!name || strcasecmp(name, still_tx_mode(i)) == 0)
            return true;
    buffer names = {0};
    for (int i = 0; still_tx_mode(i); i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", still_tx_mode(i));
    error_set(error, "there is no mode '%.40s'; the modes are %s", name, buffer_text(&names));
    buffer_free(&names);
    return false;
}

bool tx_check(const still_tx_options *options, tx_mode *mode, still_error *error)
{
    if (!(options->level_db <= 0 && options->level_db >= -90))
        return FAIL(error, "level_db is from -90 to 0, not %g", options->level_db);
    if (!(options->seconds >= 0) || options->repeat < 0 || options->repeat > 100)
        return FAIL(error, "seconds cannot be negative, and repeat is at most 100");
    if (!tx_find_mode(options->mode, mode, error))
        return false;
    if (!mode->family->coded &&
        (options->seconds > 0 || options->repeat > 1 || (options->caption && *options->caption)))
        return FAIL(error,
                    "%s has no time limit, repeats or caption; any and the fast modes, such as phone, do",
                    mode->family->name(mode->variant));
    return caption_check(options->caption, error);
}

still_tx *tx_adopt(const tx_family *family, void *sender, long samples, double level_db, still_error *error)
{
    still_tx *tx = sender ? allocate(1, sizeof *tx, error) : NULL;
    if (tx)
        *tx = (still_tx){.family = family,
                         .sender = sender,
                         .samples = samples,
                         .gain = (float)db_to_amplitude(level_or_default(level_db))};
    else if (sender)
        family->destroy(sender);
    return tx;
}

still_tx *still_tx_create(const still_picture *picture, const still_tx_options *options, still_error *error)
{
    const still_tx_options chosen = options ? *options : (still_tx_options){0};
    tx_mode mode;
    if (!tx_check(&chosen, &mode, error))
        return NULL;
    still_picture *shaped =
        picture_scale(picture, 0, mode.family->shape(mode.variant, picture_shape(picture)), 0, error);
    long samples = 0;
    void *sender = shaped ? mode.family->create(mode.variant, shaped, &chosen, &samples, error) : NULL;
    still_tx *tx = tx_adopt(mode.family, sender, samples, chosen.level_db, error);
    if (tx)
        tx->picture = shaped;
    else
        still_picture_destroy(shaped);
    return tx;
}

bool tx_characters(const still_picture *picture, const still_tx_options *options, int baud, buffer *out,
                   still_error *error)
{
    tx_mode mode;
    if (!tx_check(options, &mode, error))
        return false;
    if (!mode.family->characters)
        return FAIL(error, "%s is sound, and cannot go over a serial port", options->mode);
    still_picture *shaped =
        picture_scale(picture, 0, mode.family->shape(mode.variant, picture_shape(picture)), 0, error);
    const bool made = shaped && mode.family->characters(mode.variant, shaped, options, baud, out, error);
    still_picture_destroy(shaped);
    return made;
}

bool tx_forecast_of(const still_tx *tx, tx_forecast *f)
{
    if (tx->family->forecast)
        tx->family->forecast(tx->sender, f);
    return tx->family->forecast != NULL;
}

double still_tx_seconds(const still_tx *tx)
{
    return (double)tx->samples / LINE_RATE_HZ;
}

size_t still_tx_read(still_tx *tx, float *samples, size_t count)
{
    count = min_size(count, (size_t)(tx->samples - tx->sent));
    tx->family->read(tx->sender, samples, count);
    for (size_t i = 0; i < count; i++)
        samples[i] = clampf(samples[i] * tx->gain, -1, 1);
    tx->sent += (long)count;
    return count;
}

void still_tx_destroy(still_tx *tx)
{
    if (!tx)
        return;
    tx->family->destroy(tx->sender);
    still_picture_destroy(tx->picture);
    free(tx);
}
