/* The sender's table of modes, and the way from a picture to any of them. */
#include "tx/modes.h"

#include <strings.h>

#include "codec/lettering.h"
#include "codec/spelling.h"
#include "line/resampler.h"
#include "tx/abilities.h"
#include "tx/bursts.h"
#include "tx/item_maker.h"

static const tx_family *const families[] = {&tx_classic, &tx_fast, &tx_sstv, &tx_bursts};

static const char *mode_at(int index, tx_mode *mode)
{
    for (int f = 0; f < COUNT(families); f++)
        for (int variant = 0; families[f]->name(variant); variant++)
            if (index-- == 0) {
                *mode = (tx_mode){.family = families[f], .variant = variant};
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
    spelling guess = {.word = name};
    for (int i = 0; still_tx_mode(i); i++)
        spelling_offer(&guess, still_tx_mode(i));
    error_set(error, "there is no mode '%.40s'; ", name);
    if (*guess.meant)
        error_add(error, "did you mean %s? The modes are", guess.meant);
    else
        error_add(error, "the modes are");
    for (int i = 0; still_tx_mode(i); i++)
        error_add(error, i ? ", %s" : " %s", still_tx_mode(i));
    return false;
}

bool tx_mode_adapts(const char *name)
{
    tx_mode mode;
    return tx_find_mode(name, &mode, NULL) && tx_abilities_of(mode).carries_all;
}

still_shape tx_mode_shape(tx_mode mode, still_shape wish)
{
    return mode.family->scan ? mode.family->scan->shape(mode.variant, wish.fit) : shape_with_defaults(wish);
}

/* SSTV has a signal of its own for the callsign. */
still_picture *tx_scan_picture(tx_mode mode, const still_picture *picture, const still_tx_options *options,
                               still_error *error)
{
    still_picture *shaped = picture_scale(picture, 0, tx_mode_shape(mode, picture_shape(picture)), 0, error);
    if (shaped && lettering_write(shaped, options->caption, false, error) &&
        (mode.family == &tx_sstv || lettering_write(shaped, options->callsign, true, error)))
        return shaped;
    still_picture_destroy(shaped);
    return NULL;
}

static still_tx *scan_sound(tx_mode mode, const still_picture *picture, const still_tx_options *options,
                            still_error *error)
{
    still_picture *shaped = tx_scan_picture(mode, picture, options, error);
    long samples = 0;
    void *sender = shaped ? mode.family->scan->create(mode.variant, shaped, options, &samples, error) : NULL;
    still_tx *tx =
        tx_adopt(mode.family, sender, samples, mode.family->scan->rate_hz, options->level_db, error);
    if (tx)
        tx_keep_picture(tx, shaped);
    else
        still_picture_destroy(shaped);
    return tx;
}

static still_tx *link_sound(tx_mode mode, const still_item *what, int count, const still_tx_options *options,
                            still_error *error)
{
    item items[STILL_MOST_ITEMS];
    item_recipe how = {.options = options, .mode = mode, .of = count};
    int made = 0;
    for (; made < count; made++) {
        how.number = made + 1;
        if (!item_make(&items[made], &what[made], &how, error))
            break;
    }
    const link_options link = link_options_of(options, mode, 0);
    still_tx *tx = made == count ? mode.family->link->create(items, count, &link, error) : NULL;
    while (made)
        item_clear(&items[--made]);
    return tx;
}

still_tx *tx_create(const still_picture *picture, const still_tx_options *options, still_error *error)
{
    const still_tx_options chosen = options ? *options : (still_tx_options){0};
    const still_item what = {.picture = picture};
    tx_mode mode;
    if (!tx_find_mode(chosen.mode, &mode, error) || !tx_check_options(mode, &chosen, error) ||
        !tx_check_demands(mode, (tx_demands){.form = item_form_of(&what, &chosen)}, error))
        return NULL;
    if (mode.family->scan)
        return scan_sound(mode, picture, &chosen, error);
    return link_sound(mode, &what, 1, &chosen, error);
}

/* Takes the sound over, which may be NULL. */
static still_tx *at_asked_rate(still_tx *tx, const still_tx_options *options, still_error *error)
{
    const int rate_hz = options && options->rate_hz ? (int)options->rate_hz : NARROWBAND_HZ;
    if (!tx || !check_modem_rate(rate_hz, error)) {
        still_tx_destroy(tx);
        return NULL;
    }
    tx_set_rate(tx, rate_hz);
    return tx;
}

still_tx *still_tx_create(const still_picture *picture, const still_tx_options *options, still_error *error)
{
    return at_asked_rate(tx_create(picture, options, error), options, error);
}

static bool check_batch(int count, const still_tx_options *options, tx_mode *mode, still_error *error)
{
    if (count < 1 || count > STILL_MOST_ITEMS)
        return FAIL(error, "a sound holds from 1 to %d items, not %d", STILL_MOST_ITEMS, count);
    if (!tx_find_mode(options->mode, mode, error) || !tx_check_options(*mode, options, error))
        return false;
    return tx_abilities_of(*mode).carries_all ||
           FAIL(error, "items go in voice, any or vocoder, not in %s", tx_mode_name(*mode));
}

still_tx *still_tx_create_items(const still_item *items, int count, const still_tx_options *options,
                                still_error *error)
{
    still_tx_options chosen = options ? *options : (still_tx_options){0};
    chosen.mode = chosen.mode ? chosen.mode : VOICE_MODE;
    tx_mode mode;
    if (!check_batch(count, &chosen, &mode, error))
        return NULL;
    return at_asked_rate(link_sound(mode, items, count, &chosen, error), options, error);
}

bool tx_scan_characters(tx_mode mode, const still_picture *picture, const still_tx_options *options,
                        buffer *out, still_error *error)
{
    still_picture *shaped = tx_scan_picture(mode, picture, options, error);
    if (!shaped)
        return false;
    buffer_add(out, shaped->levels, picture_size(shaped));
    still_picture_destroy(shaped);
    return !out->failed || out_of_memory(error);
}
