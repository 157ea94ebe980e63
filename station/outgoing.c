#include "station/outgoing.h"

bool outgoing_make(outgoing *out, const still_picture *picture, const settings *s, int baud, still_error *error)
{
    const still_tx_options how = settings_options(s);
    *out = (outgoing){.picture = picture_copy(picture, error), .mode = settings_are_auto(s) ? AUTO_MODE : how.mode};
    const bool made = out->picture && (settings_are_auto(s) ? (out->call = call_create(picture, &how, baud, error)) != NULL
                                                            : transmission_open(&out->transmission, picture, &how, baud, error));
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
