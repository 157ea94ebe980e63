/* What the user asks of the telephone, and what it shows. */
#include "web/glue/phone.h"

#include <stdlib.h>

phone *EXPORT(phone_create)(void)
{
    phone *p = allocate(1, sizeof *p, NULL);
    if (!p)
        return NULL;
    p->staged.mode = AUTO_MODE;
    if (phone_create_stations(p))
        return p;
    station_destroy(p->live.station);
    station_destroy(p->recording.station);
    free(p);
    return NULL;
}

const char *EXPORT(phone_error)(const phone *p)
{
    return p->error.text;
}

const uint8_t *EXPORT(phone_given)(const phone *p)
{
    return p->given.bytes;
}

size_t EXPORT(phone_given_size)(const phone *p)
{
    return p->given.size;
}

static still_picture *load(const void *chosen, still_shape shape, still_error *error)
{
    return chosen ? picture_scale(chosen, 0, shape, 0, error) : picture_testcard(shape, error);
}

/* The test card as a photo is coded only when it is sent, so that a page that listens never loads the coder.
 */
static bool apply(phone *p, const still_picture *chosen, bool fresh)
{
    const bool later = !chosen && settings_are_photo(&p->staged) && settings_mode(&p->staged).family->link;
    const bool taken =
        draft_change(&p->draft, &p->staged, (draft_source){.load = load, .user = chosen, .fresh = fresh},
                     later, &p->error);
    if (p->draft.source)
        p->staged = p->draft.view.settings;
    station_set_level(p->live.station, p->staged.level_db);
    return taken;
}

/* Settings are staged one by one, and then applied together. A refusal drops them all. */
bool EXPORT(phone_stage)(phone *p, const char *key, const char *value)
{
    const bool understood = settings_set(&p->staged, key, value, &p->error);
    if (!understood && p->draft.source)
        p->staged = p->draft.view.settings;
    return understood;
}

bool EXPORT(phone_apply)(phone *p)
{
    return apply(p, p->chosen, false);
}

/* The pixels are opaque RGBA; NULL is the test card. */
bool EXPORT(phone_choose)(phone *p, const uint8_t *rgba, int width, int height)
{
    still_picture *chosen =
        rgba ? still_picture_create((still_shape){.width = width, .height = height, .channels = 3, .bits = 8},
                                    &p->error)
             : NULL;
    for (size_t i = 0; chosen && i < picture_size(chosen); i++)
        chosen->levels[i] = rgba[i + i / 3];
    const bool taken = (chosen || !rgba) && apply(p, chosen, true);
    still_picture_destroy(taken ? p->chosen : chosen);
    p->chosen = taken ? chosen : p->chosen;
    return taken;
}

/* With no microphone no ACK could be heard, so the picture then goes one way. */
bool EXPORT(phone_send)(phone *p, bool listening)
{
    if (station_is_sending(p->live.station))
        return FAIL(&p->error, ALREADY_SENDING);
    outgoing one_way = {0};
    const bool sent = draft_prepare(&p->draft, &p->error) &&
                      (listening || draft_one_way(&p->draft, &one_way, &p->error)) &&
                      station_send(p->live.station, listening ? &p->draft.ready : &one_way, 1, &p->error);
    outgoing_drop(&one_way);
    p->draft.view.sent |= sent;
    return sent;
}

void EXPORT(phone_cancel)(phone *p)
{
    station_cancel(p->live.station);
}

/* Gives the whole sound, as floats, and returns its rate; 0 on failure. */
int EXPORT(phone_sound)(phone *p)
{
    outgoing sound;
    if (!draft_one_way(&p->draft, &sound, &p->error))
        return 0;
    const int rate_hz = sound.transmission.rate_hz;
    buffer *out = phone_giving(p);
    float samples[STEP_MOST_SAMPLES];
    for (size_t count; (count = transmission_read(&sound.transmission, samples));)
        buffer_add(out, samples, count * sizeof *samples);
    outgoing_drop(&sound);
    if (out->failed)
        error_set(&p->error, OUT_OF_MEMORY);
    return out->failed ? 0 : rate_hz;
}

static int give_pixels(phone *p, const still_picture *picture)
{
    buffer *out = phone_giving(p);
    for (size_t i = 0; picture && i < picture_size(picture); i += (size_t)picture->channels) {
        uint8_t rgba[4] = {0, 0, 0, 255};
        for (size_t c = 0; c < 3; c++)
            rgba[c] = level_to_byte(picture->levels[i + (picture->channels == 3 ? c : 0)],
                                    (unsigned)picture_white(picture));
        buffer_add(out, rgba, sizeof rgba);
    }
    return picture && !out->failed ? picture->width : 0;
}

/* Gives RGBA, and returns the width; 0 if there is no such picture. */
int EXPORT(phone_pixels)(phone *p, bool incoming)
{
    const station_view *view = station_look(p->live.station);
    const int width = give_pixels(p, incoming ? view->incoming.picture : p->draft.view.picture);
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
    status_of_draft(&p->draft.view, json);
    status_of_modes(json);
    json_open(json, "line", '{');
    status_of_line(view, json);
    station_look_away(p->live.station);
    json_close(json, '}');
    json_open(json, "settings", '{');
    status_of_settings(&p->draft.view.settings, json);
    json_close(json, '}');
    json_close(json, '}');
}
