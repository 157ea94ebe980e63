/* The sender's table of modes. */
#include "tx/modes.h"

#include <strings.h>

#include "codec/caption.h"
#include "codec/spelling.h"
#include "codec/sstv.h"

static const tx_family *const families[] = {&tx_classic, &tx_fast, &tx_sstv, &tx_any};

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
    spelling guess = {name};
    for (int i = 0; still_tx_mode(i); i++)
        spelling_offer(&guess, still_tx_mode(i));
    error_set(error, "there is no mode '%.40s'; ", name);
    if (*guess.meant)
        error_add(error, "did you mean %s? ", guess.meant);
    for (int i = 0; still_tx_mode(i); i++)
        error_add(error, "%s%s",
                  i              ? ", "
                  : *guess.meant ? "The modes are "
                                 : "the modes are ",
                  still_tx_mode(i));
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
    if (mode->family == &tx_sstv && options->caption && *options->caption)
        return FAIL(error, "%s carries no caption, but can end with a callsign (--callsign)",
                    mode->family->name(mode->variant));
    if (!mode->family->coded && (options->seconds > 0 || options->bytes || options->repeat > 1 ||
                                 (options->caption && *options->caption)))
        return FAIL(
            error,
            "%s has no limit of time or bytes, repeats or caption; any and the fast modes, such as phone, do",
            mode->family->name(mode->variant));
    if (mode->family != &tx_sstv && (options->full_levels || (options->callsign && *options->callsign)))
        return FAIL(
            error,
            "a callsign and levels are for the modes of SSTV, such as robot36; in any, use the caption");
    return sstv_callsign_check(options->callsign, error) && caption_check(options->caption, error);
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
        tx_keep_picture(tx, shaped);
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
