/* The telephone itself, and what it shows. */
#include "web/glue/phone.h"

#include <stdlib.h>

#include "codec/seal/passphrase.h"

phone *EXPORT(phone_create)(void)
{
    phone *p = allocate(1, sizeof *p, NULL);
    if (!p)
        return NULL;
    if (phone_create_stations(p))
        return p;
    station_destroy(p->live.station);
    station_destroy(p->recording.station);
    free(p);
    return NULL;
}

/* Gives the latest failure as JSON, with the keys that the unit's routes have. */
void EXPORT(phone_error)(phone *p)
{
    buffer *json = phone_giving(p);
    json_open(json, NULL, '{');
    json_error(json, &p->error);
    json_close(json, '}');
}

const uint8_t *EXPORT(phone_given)(const phone *p)
{
    return p->given.bytes;
}

size_t EXPORT(phone_given_size)(const phone *p)
{
    return p->given.size;
}

void add_pixels(buffer *out, const still_picture *picture)
{
    for (size_t i = 0; picture && i < picture_size(picture); i += (size_t)picture->channels) {
        uint8_t rgba[4] = {0, 0, 0, 255};
        for (size_t c = 0; c < 3; c++)
            rgba[c] = level_to_byte(picture->levels[i + (picture->channels == 3 ? c : 0)],
                                    (unsigned)picture_white(picture));
        buffer_add(out, rgba, sizeof rgba);
    }
}

/* Gives RGBA, of the far end's picture or of the one last composed. It returns the width, or 0 if there is no
 * such picture. */
int EXPORT(phone_pixels)(phone *p, bool incoming)
{
    const station_view *view = station_look(p->live.station);
    const still_picture *picture = incoming ? view->incoming.picture : p->composition.latest;
    add_pixels(phone_giving(p), picture);
    const int width = picture && !p->given.failed ? picture->width : 0;
    station_look_away(p->live.station);
    return width;
}

/* Gives JSON, with the keys that the unit's routes have for the same things. */
void EXPORT(phone_state)(phone *p)
{
    buffer *json = phone_giving(p);
    json_open(json, NULL, '{');
    const station_view *view = station_look(p->live.station);
    status_of_traffic(view, json);
    json_open(json, "line", '{');
    status_of_line(view, json);
    station_look_away(p->live.station);
    json_close(json, '}');
    json_close(json, '}');
}

/* Gives JSON. */
void EXPORT(phone_choices)(phone *p)
{
    buffer *json = phone_giving(p);
    json_open(json, NULL, '{');
    status_of_modes(json);
    json_close(json, '}');
}

bool EXPORT(phone_make_up_passphrase)(phone *p)
{
    char words[MADE_UP_PASSPHRASE_BYTES];
    if (!passphrase_make_up(words, &p->error))
        return false;
    buffer_printf(phone_giving(p), "%s", words);
    return true;
}
