#include "station/settings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/fast/message.h"

static bool read_number(const char *text, double least, double most, const char *what, double *number, still_error *error)
{
    char *end;
    *number = strtod(text, &end);
    return !*text || (!*end && *number >= least && *number <= most) ||
           FAIL(error, "%s is from %g to %g, not '%.80s'", what, least, most, text);
}

static bool read_whole(const char *text, int most, const char *what, int *whole, still_error *error)
{
    double number;
    if (!read_number(text, 1, most, what, &number, error))
        return false;
    *whole = (int)number;
    return number == floor(number) || FAIL(error, "%s is a whole number, not '%.80s'", what, text);
}

static bool set_mode(settings *s, const char *name, still_error *error)
{
    tx_mode mode;
    if (!*name || strcmp(name, AUTO_MODE) == 0)
        s->mode = AUTO_MODE;
    else if (tx_find_mode(name, &mode, error))
        s->mode = mode.family->name(mode.variant);
    else
        return false;
    return true;
}

static bool set_level(settings *s, const char *text, still_error *error)
{
    return read_number(text, -60, -3, "the level, in dB,", &s->level_db, error);
}

static bool set_seconds(settings *s, const char *text, still_error *error)
{
    return read_number(text, 0.001, 86400, "the time limit, in seconds,", &s->seconds, error);
}

static bool set_repeat(settings *s, const char *text, still_error *error)
{
    return read_whole(text, 100, "the number of times", &s->repeat, error);
}

static bool set_bits(settings *s, const char *text, still_error *error)
{
    return read_whole(text, 8, "the number of bits", &s->asked_bits, error);
}

static bool set_caption(settings *s, const char *text, still_error *error)
{
    snprintf(s->caption, sizeof s->caption, "%s", text);
    return caption_check(text, error);
}

static bool set_fit(settings *s, const char *text, still_error *error)
{
    static const char *const fits[] = {"", "crop", "pad", "stretch"};
    for (int i = 0; i < COUNT(fits); i++)
        if (strcmp(text, fits[i]) == 0) {
            s->shape.fit = (still_fit)i;
            return true;
        }
    return FAIL(error, "the fit is crop, pad or stretch, not '%.80s'", text);
}

static bool set_size(settings *s, const char *text, still_error *error)
{
    char *end;
    const long width = strtol(text, &end, 10), height = *end == 'x' || *end == 'X' ? strtol(end + 1, &end, 10) : 0;
    if (*text && (*end || width < 1 || height < 1 || width > MESSAGE_MOST_SIDE || height > MESSAGE_MOST_SIDE))
        return FAIL(error, "the size is like 320x240, and from 1 to %d a side, not '%.80s'", MESSAGE_MOST_SIDE, text);
    s->shape.width = (int)width;
    s->shape.height = (int)height;
    return true;
}

static bool read_truth(const char *text, const char *what, bool *truth, still_error *error)
{
    *truth = strcmp(text, "true") == 0 || strcmp(text, "1") == 0;
    return *truth || !*text || strcmp(text, "false") == 0 || strcmp(text, "0") == 0 || FAIL(error, "%s is true or false", what);
}

static bool set_colour(settings *s, const char *text, still_error *error)
{
    bool colour;
    const bool understood = read_truth(text, "colour", &colour, error);
    s->shape.channels = colour ? 3 : 0;
    return understood;
}

bool settings_set(settings *s, const char *key, const char *value, still_error *error)
{
    static const struct {
        const char *key;
        bool (*set)(settings *s, const char *text, still_error *error);
    } keys[] = {{"mode", set_mode}, {"level", set_level}, {"seconds", set_seconds}, {"repeat", set_repeat},
                {"caption", set_caption}, {"fit", set_fit}, {"size", set_size}, {"bits", set_bits}, {"colour", set_colour}};
    for (int i = 0; i < COUNT(keys); i++) {
        settings changed = *s;
        if (strcmp(key, keys[i].key) != 0)
            continue;
        if (!keys[i].set(&changed, value, error))
            return false;
        *s = changed;
        s->shape.bits = s->asked_bits ? s->asked_bits : s->shape.width || s->shape.channels ? 8 : 0;
        return true;
    }
    return FAIL(error, "there is no setting '%.40s'", key);
}

bool settings_are_auto(const settings *s)
{
    return s->mode && strcmp(s->mode, AUTO_MODE) == 0;
}

tx_mode settings_mode(const settings *s)
{
    tx_mode mode = {&tx_any};
    if (!settings_are_auto(s))
        tx_find_mode(s->mode, &mode, NULL);
    return mode;
}

still_shape settings_shape(const settings *s)
{
    const tx_mode mode = settings_mode(s);
    return mode.family->shape(mode.variant, s->shape);
}

still_tx_options settings_options(const settings *s)
{
    const tx_mode mode = settings_mode(s);
    const char *name = mode.family->name(mode.variant);
    return mode.family->coded ? (still_tx_options){name, s->level_db, s->seconds, s->repeat, s->caption}
                              : (still_tx_options){name, s->level_db};
}
