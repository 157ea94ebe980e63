#include "unit/voice.h"

#include "codec/classic/words.h"

enum { STEPS_A_SECOND = 20, STEP = LINE_RATE_HZ / STEPS_A_SECOND };

bool voice_choose(const options *o, still_tx_options *how, still_shape *shape, still_error *error)
{
    tx_mode mode;
    *how = (still_tx_options){o->mode, o->level_db, o->seconds, o->repeat, o->caption};
    if (o->mode && strcmp(o->mode, CALL_MODE) == 0)
        return FAIL(error, "auto listens as well as sends, so it needs `stillphone unit` at both ends");
    if (!tx_check(how, &mode, error))
        return false;
    const char *name = how->mode = mode.family->name(mode.variant);
    *shape = mode.family->shape(mode.variant, o->shape);
    if ((o->shape.width && (o->shape.width != shape->width || o->shape.height != shape->height)) ||
        (o->colour && shape->channels != 3) ||
        (o->shape.bits && o->shape.bits != 8 && o->shape.bits != shape->bits))
        return FAIL(error, "%s always sends %dx%d in %s", name, shape->width, shape->height,
                    shape->channels == 3 ? "colour" : "grey");
    return true;
}

int chosen_baud(const options *o)
{
    return !o->serial ? 0 : o->baud ? o->baud : CLASSIC_BIT_RATE;
}

static bool measure(voice *v, int baud)
{
    v->total = v->sound ? (size_t)lround(still_tx_seconds(v->sound) * LINE_RATE_HZ) : v->characters.size;
    v->seconds = baud ? (double)(v->total * WORD_BITS) / baud : (double)v->total / LINE_RATE_HZ;
    return baud || v->sound;
}

bool voice_open(voice *v, const still_picture *picture, const still_tx_options *how, int baud,
                still_error *error)
{
    *v = (voice){.sound = baud ? NULL : still_tx_create(picture, how, error)};
    return (!baud || tx_characters(picture, how, baud, &v->characters, error)) && measure(v, baud);
}

bool voice_of_speech(voice *v, call_speech *speech, int baud, double level_db, still_error *error)
{
    *v = baud ? (voice){.characters = speech->frames.out}
              : (voice){.sound = call_sound(speech, level_db, error)};
    return measure(v, baud);
}

bool voice_step(voice *v, port *p, still_error *error)
{
    float samples[STEP];
    const size_t at = v->done;
    const size_t count = v->sound
                             ? still_tx_read(v->sound, samples, STEP)
                             : min_size(v->total - at, (size_t)(p->rate_hz / WORD_BITS / STEPS_A_SECOND));
    v->done += count;
    return port_write(p, v->sound ? (const void *)samples : v->characters.bytes + at, count, error);
}

void voice_close(voice *v)
{
    still_tx_destroy(v->sound);
    buffer_free(&v->characters);
    *v = (voice){0};
}

bool port_rest(port *p, double seconds, still_error *error)
{
    static const float silence[STEP];
    if (p->serial) {
        sleep_seconds(p->queued_seconds + seconds);
        return true;
    }
    for (long left = lround(seconds * LINE_RATE_HZ); left > 0; left -= STEP)
        if (!port_write(p, silence, min_size((size_t)left, STEP), error))
            return false;
    return true;
}
