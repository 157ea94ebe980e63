#include "station/outgoing.h"

#include "tx/picture_item.h"

static bool make_session(outgoing *out, const still_picture *picture, const still_tx_options *how, int baud,
                         still_error *error)
{
    out->is_session = true;
    return picture_item_make(&out->item, picture, how, ARQ_CODING_MODE, baud, !baud, error) &&
           arq_least_seconds(&out->item, baud, &out->seconds, error);
}

bool outgoing_make(outgoing *out, const still_picture *picture, const settings *s, int baud,
                   coded_picture *kept, still_error *error)
{
    coded_picture own = {0};
    still_tx_options how = settings_options(s);
    how.cache = kept ? kept : &own;
    *out = (outgoing){.mode = settings_are_auto(s) ? AUTO_MODE : how.mode};
    bool made = settings_are_auto(s) ? make_session(out, picture, &how, baud, error)
                                     : transmission_open(&out->transmission, picture, &how, baud, error);
    const bool coded = settings_mode(s).family->link;
    made = made && (out->picture =
                        picture_stretch(picture, coded ? how.cache->shape : picture_shape(picture), error));
    out->lossy = coded && how.cache->lossy;
    coded_picture_clear(&own);
    if (!out->is_session)
        out->seconds = out->transmission.seconds;
    if (!made)
        outgoing_drop(out);
    return made;
}

bool outgoing_gains_by_wideband(const outgoing *out)
{
    return out->is_session ? out->item.form != ITEM_PICTURE : out->transmission.rate_hz == WIDEBAND_HZ;
}

void outgoing_drop(outgoing *out)
{
    still_picture_destroy(out->picture);
    transmission_close(&out->transmission);
    item_clear(&out->item);
    *out = (outgoing){0};
}
