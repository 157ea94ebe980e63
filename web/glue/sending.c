/* Composing a batch, and sending it or making a sound file of it. */
#include "web/glue/phone.h"

void EXPORT(settings_begin)(phone *p)
{
    p->staged = (settings){.mode = AUTO_MODE};
}

bool EXPORT(settings_stage)(phone *p, const char *key, const char *value)
{
    return settings_set(&p->staged, key, value, &p->error);
}

void EXPORT(phone_use_staged_level)(phone *p)
{
    station_set_level(p->live.station, p->staged.level_db);
}

/* It has the staged settings. Answers are heard if the microphone is on, and the sound is not for a file. */
bool EXPORT(compose_begin)(phone *p, const char *passphrase, int items, bool has_picture, bool hears_answers)
{
    const plan_request request = {
        .asker = ASKED_BY_PAGE, .settings = p->staged, .has_no_picture = !has_picture};
    const plan_line line = {.hears_answers = hears_answers};
    return composition_begin(&p->composition, request, line, passphrase, items, &p->error);
}

/* Gives JSON. */
static bool add(phone *p, const still_item *what, const char *caption)
{
    buffer *json = phone_giving(p);
    json_open(json, NULL, '{');
    const bool added = composition_add(&p->composition, what, caption, json, &p->error);
    json_close(json, '}');
    return added;
}

bool EXPORT(compose_bytes)(phone *p, const char *name, const char *caption, const void *bytes, size_t size,
                           bool is_text)
{
    const still_item what = {
        .kind = is_text ? STILL_TEXT : STILL_FILE, .name = name, .bytes = bytes, .size = size};
    return add(p, &what, caption);
}

/* The pixels are opaque RGBA, and are changed. With no width it is the test card. */
bool EXPORT(compose_picture)(phone *p, const char *name, const char *caption, uint8_t *pixels, int width,
                             int height)
{
    const still_picture chosen = {
        .width = width, .height = height, .channels = 3, .bits = 8, .levels = pixels};
    const size_t count = (size_t)width * (size_t)height;
    for (size_t i = 0; i < count; i++)
        memmove(pixels + 3 * i, pixels + 4 * i, 4);
    const still_shape shape = p->composition.plan.shape;
    still_picture *shaped =
        width ? picture_scale(&chosen, 0, shape, 0, &p->error) : picture_testcard(shape, &p->error);
    const bool added = shaped && add(p, &(still_item){.name = name, .picture = shaped}, caption);
    still_picture_destroy(shaped);
    return added;
}

/* Returns how many sounds or sessions it has become; 0 on failure. */
int EXPORT(compose_send)(phone *p)
{
    batch all = {0};
    station_set_level(p->live.station, p->composition.plan.request.settings.level_db);
    const bool sent = (!station_is_sending(p->live.station) || FAIL(&p->error, ALREADY_SENDING)) &&
                      composition_take(&p->composition, &all, &p->error) &&
                      station_send(p->live.station, all.outgoing, all.count, &p->error);
    const int count = sent ? all.count : 0;
    batch_clear(&all);
    return count;
}

void EXPORT(phone_cancel)(phone *p)
{
    station_cancel(p->live.station);
}

void EXPORT(phone_done)(phone *p)
{
    station_done(p->live.station);
}

void EXPORT(sound_end)(phone *p)
{
    if (p->orderer == p->message.driver.station)
        p->orderer = NULL;
    voice_message_close(&p->message);
}

/* Returns the bit rate that the file should have; 0 on failure. */
int EXPORT(sound_begin)(phone *p)
{
    sound_end(p);
    batch all = {0};
    if (!page_port_open(&p->saved, 1, VOICE_MESSAGE_RATE_HZ, &p->error) ||
        !composition_take(&p->composition, &all, &p->error))
        return 0;
    p->saved.port.live = false;
    const int bit_rate = voice_message_bit_rate(&all);
    const bool opened = voice_message_open(&p->message, &all, &p->saved.port, &p->error);
    p->message.driver.coder = phone_coder(p);
    batch_clear(&all);
    return opened ? bit_rate : 0;
}

/* Gives the next second or so, as floats, and nothing at the end. It stops short once it has ordered a size,
 * which the page is to give back first. */
bool EXPORT(sound_read)(phone *p)
{
    driver_status status = DRIVER_RUNNING;
    p->orderer = NULL;
    while (status == DRIVER_RUNNING && !p->orderer &&
           p->saved.played.size < VOICE_MESSAGE_RATE_HZ * sizeof(float))
        status = voice_message_step(&p->message, &p->error);
    *phone_giving(p) = p->saved.played;
    p->saved.played = (buffer){0};
    return status != DRIVER_FAILED;
}
