/* The sender's table of modes, and the way from a picture to any of them. */
#include "tx/modes.h"

#include <strings.h>

#include "codec/caption.h"
#include "codec/lettering.h"
#include "codec/spelling.h"
#include "codec/sstv.h"
#include "line/ofdm/modes.h"
#include "line/resampler.h"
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

const tx_family *tx_family_at(int index)
{
    return index < COUNT(families) ? families[index] : NULL;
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
    return tx_find_mode(name, &mode, NULL) && mode.family->link && mode.family->link->is_rateless;
}

still_shape tx_mode_shape(tx_mode mode, still_shape wish)
{
    return mode.family->scan ? mode.family->scan->shape(mode.variant, wish.fit) : shape_with_defaults(wish);
}

bool tx_check(const still_tx_options *options, tx_mode *mode, still_error *error)
{
    if (!(options->level_db <= 0 && options->level_db >= -90))
        return FAIL(error, "level_db is from -90 to 0, not %g", options->level_db);
    if (!(options->seconds >= 0) || options->repeat < 0 || options->repeat > 100)
        return FAIL(error, "seconds cannot be negative, and repeat is at most 100");
    if (!tx_find_mode(options->mode, mode, error))
        return false;
    if (mode->family->scan && (options->seconds > 0 || options->bytes || options->repeat > 1))
        return FAIL(
            error,
            "%s has no limit of time or bytes, and no repeats; any and the fast modes, such as phone, do",
            tx_mode_name(*mode));
    if (mode->family != &tx_sstv && options->full_levels)
        return FAIL(error, "levels are for the modes of SSTV, such as robot36");
    return sstv_callsign_check(options->callsign, error) && caption_check(options->caption, error);
}

bool tx_check_item(const still_item *what, const still_tx_options *options, tx_mode mode, int baud,
                   still_error *error)
{
    if (what->place && mode.family->scan)
        return FAIL(error, "%s has no room for a time and a position; voice and any have",
                    tx_mode_name(mode));
    return item_suits_mode(item_form_of(what, options), mode, baud, error);
}

tx_mode tx_mode_on_line(tx_mode mode, int baud)
{
    const bool needs_packets = baud && mode.family->link && mode.family != &tx_fast;
    return needs_packets ? (tx_mode){.family = &tx_fast, .variant = MODE_CABLE} : mode;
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
    if (!tx_check(&chosen, &mode, error) || !tx_check_item(&what, &chosen, mode, 0, error))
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
    if (!tx_check(options, mode, error))
        return false;
    return tx_mode_adapts(options->mode) ||
           FAIL(error, "items go in voice or any, not in %s", tx_mode_name(*mode));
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
    if (!mode.family->scan->suits_serial)
        return FAIL(error, "%s is sound, and cannot go over a serial port", tx_mode_name(mode));
    still_picture *shaped = tx_scan_picture(mode, picture, options, error);
    if (!shaped)
        return false;
    buffer_add(out, shaped->levels, picture_size(shaped));
    still_picture_destroy(shaped);
    return !out->failed || FAIL(error, OUT_OF_MEMORY);
}
