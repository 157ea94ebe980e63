#include "station/outgoing.h"

bool outgoing_make(outgoing *out, const still_picture *picture, const settings *s, int baud,
                   coded_picture *kept, still_error *error)
{
    coded_picture own = {0};
    still_tx_options how = settings_options(s);
    how.cache = kept ? kept : &own;
    *out = (outgoing){.mode = settings_are_auto(s) ? AUTO_MODE : how.mode};
    bool made = settings_are_auto(s) ? (out->call = call_create(picture, &how, baud, error)) != NULL
                                     : transmission_open(&out->transmission, picture, &how, baud, error);
    const bool coded = settings_mode(s).family->coded;
    made = made && (out->picture =
                        picture_stretch(picture, coded ? how.cache->shape : picture_shape(picture), error));
    out->lossy = coded && how.cache->lossy;
    coded_picture_clear(&own);
    out->seconds = out->call ? out->call->least_seconds : out->transmission.seconds;
    if (!made)
        outgoing_drop(out);
    return made;
}

void outgoing_drop(outgoing *out)
{
    still_picture_destroy(out->picture);
    transmission_close(&out->transmission);
    call_destroy(out->call);
    *out = (outgoing){0};
}
