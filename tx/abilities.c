#include "tx/abilities.h"

#include "codec/caption.h"
#include "codec/sstv.h"

tx_abilities tx_abilities_of(tx_mode mode)
{
    const tx_link *link = mode.family->link;
    return (tx_abilities){
        .is_coded = link != NULL,
        .carries_all = link && link->is_rateless,
        .is_sstv = mode.family == &tx_sstv,
        .suits_serial = link || mode.family->scan->suits_serial,
    };
}

bool tx_check_options(tx_mode mode, const still_tx_options *options, still_error *error)
{
    const tx_abilities can = tx_abilities_of(mode);
    if (!(options->level_db <= 0 && options->level_db >= -90))
        return FAIL(error, "level_db is from -90 to 0, not %g", options->level_db);
    if (!(options->seconds >= 0) || options->repeat < 0 || options->repeat > 100)
        return FAIL(error, "seconds cannot be negative, and repeat is at most 100");
    if (!can.is_coded && (options->seconds > 0 || options->bytes || options->repeat > 1))
        return FAIL(
            error,
            "%s has no limit of time or bytes, and no repeats; any and the fast modes, such as phone, do",
            tx_mode_name(mode));
    if (!can.is_sstv && options->full_levels)
        return FAIL(error, "levels are for the modes of SSTV, such as robot36");
    return sstv_callsign_check(options->callsign, error) && caption_check(options->caption, error);
}

bool tx_check_demands(tx_mode mode, tx_demands demands, still_error *error)
{
    const tx_abilities can = tx_abilities_of(mode);
    const char *name = tx_mode_name(mode);
    if (demands.form != ITEM_PICTURE && (demands.baud || !can.carries_all))
        return FAIL(error, "%s %s; that takes the sound of auto, voice, any or vocoder",
                    demands.baud ? "a serial line" : name,
                    demands.form == ITEM_SEALED ? "cannot be private" : "carries no texts, files or pages");
    if (demands.has_place && !can.is_coded)
        return FAIL(error, "%s has no room for a time and a position; voice and any have", name);
    if (demands.baud && !can.suits_serial)
        return FAIL_AS(ERROR_NEEDS_SOUND, error, "%s is sound, and cannot go over a serial port", name);
    return true;
}
