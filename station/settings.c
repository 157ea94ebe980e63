#include "station/settings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/picture/message.h"

enum { MOST_BYTES = 250000 };

static bool read_number(const char *text, double least, double most, const char *what, double *number,
                        still_error *error)
{
    char *end;
    *number = strtod(text, &end);
    return !*text || (!*end && *number >= least && *number <= most) ||
           FAIL(error, "%s is from %g to %g, not '%.80s'", what, least, most, text);
}

static bool read_whole(const char *text, int least, int most, const char *what, int *whole,
                       still_error *error)
{
    double number;
    if (!read_number(text, least, most, what, &number, error))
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
        s->mode = tx_mode_name(mode);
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

static bool set_every(settings *s, const char *text, still_error *error)
{
    return read_number(text, 2, 7 * 86400, "the interval, in seconds,", &s->every_s, error);
}

static bool set_repeat(settings *s, const char *text, still_error *error)
{
    return read_whole(text, 1, 100, "the number of times", &s->repeat, error);
}

static bool set_bits(settings *s, const char *text, still_error *error)
{
    return read_whole(text, 1, 8, "the number of bits", &s->asked_bits, error);
}

static bool set_bytes(settings *s, const char *text, still_error *error)
{
    return read_whole(text, SETTINGS_LEAST_BYTES, MOST_BYTES, "the number of bytes", &s->bytes, error);
}

static bool set_caption(settings *s, const char *text, still_error *error)
{
    snprintf(s->caption, sizeof s->caption, "%s", text);
    return caption_check(text, error);
}

static bool set_callsign(settings *s, const char *text, still_error *error)
{
    char word[2 * sizeof s->callsign]; /* without the spaces that a phone's keyboard adds */
    snprintf(word, sizeof word, "%s", text + strspn(text, " "));
    for (size_t length = strlen(word); length && word[length - 1] == ' ';)
        word[--length] = 0;
    snprintf(s->callsign, sizeof s->callsign, "%.*s", FSK_MOST_LETTERS, word);
    return sstv_callsign_check(word, error);
}

static bool set_levels(settings *s, const char *text, still_error *error)
{
    s->full_levels = strcmp(text, "full") == 0;
    return s->full_levels || !*text || strcmp(text, "studio") == 0 ||
           FAIL(error, "the levels are studio or full, not '%.80s'", text);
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
    const long width = strtol(text, &end, 10),
               height = *end == 'x' || *end == 'X' ? strtol(end + 1, &end, 10) : 0;
    const bool long_side = *text && !strchr(text, 'x') && !strchr(text, 'X');
    if (*text && (*end || width < 1 || (height < 1 && !long_side) || width > MESSAGE_MOST_SIDE ||
                  height > MESSAGE_MOST_SIDE))
        return FAIL(error,
                    "the size is like 640 (the long side) or 320x240, and from 1 to %d a side, not '%.80s'",
                    MESSAGE_MOST_SIDE, text);
    s->shape.width = (int)width;
    s->shape.height = long_side ? SHAPE_LONG_SIDE : (int)height;
    return true;
}

static bool read_truth(const char *text, const char *what, bool *truth, still_error *error)
{
    *truth = strcmp(text, "true") == 0 || strcmp(text, "1") == 0;
    return *truth || !*text || strcmp(text, "false") == 0 || strcmp(text, "0") == 0 ||
           FAIL(error, "%s is true or false", what);
}

static bool set_colour(settings *s, const char *text, still_error *error)
{
    bool colour;
    const bool understood = read_truth(text, "colour", &colour, error);
    s->shape.channels = colour ? 3 : 0;
    return understood;
}

static bool set_photo(settings *s, const char *text, still_error *error)
{
    return read_truth(text, "photo", &s->photo, error);
}

static bool set_sharpen(settings *s, const char *text, still_error *error)
{
    return read_truth(text, "sharpen", &s->sharpen, error);
}

static bool set_sharper(settings *s, const char *text, still_error *error)
{
    char *end;
    const long photograph = strtol(text, &end, 10);
    const long bytes = *end == ':' ? strtol(end + 1, &end, 10) : 0;
    if (*text &&
        (*end || photograph < 1 || photograph >= PHOTOGRAPH_IDS || bytes < 1 || bytes > ITEM_MOST_BYTES))
        return FAIL(error, "sharper is what the sending of a photograph gave, like 4711:6000, not '%.80s'",
                    text);
    s->sharper.photograph = (uint32_t)photograph;
    s->sharper.bytes = (size_t)bytes;
    return true;
}

static bool set_document(settings *s, const char *text, still_error *error)
{
    return read_truth(text, "document", &s->document, error);
}

static bool set_keep_place(settings *s, const char *text, still_error *error)
{
    return read_truth(text, "keep-place", &s->keep_place, error);
}

static const struct {
    const char *key;
    bool (*set)(settings *s, const char *text, still_error *error);
} keys[] = {{"mode", set_mode},     {"level", set_level},       {"seconds", set_seconds},
            {"repeat", set_repeat}, {"caption", set_caption},   {"fit", set_fit},
            {"size", set_size},     {"bits", set_bits},         {"colour", set_colour},
            {"photo", set_photo},   {"bytes", set_bytes},       {"callsign", set_callsign},
            {"levels", set_levels}, {"document", set_document}, {"keep-place", set_keep_place},
            {"every", set_every},   {"sharpen", set_sharpen},   {"sharper", set_sharper}};

bool settings_have(const settings *s, const char *key)
{
    for (int i = 0; i < COUNT(keys); i++)
        if (strcmp(key, keys[i].key) == 0)
            return s->given >> i & 1;
    return false;
}

bool settings_set(settings *s, const char *key, const char *value, still_error *error)
{
    for (int i = 0; i < COUNT(keys); i++) {
        settings changed = *s;
        if (strcmp(key, keys[i].key) != 0)
            continue;
        if (!keys[i].set(&changed, value, error))
            return false;
        *s = changed;
        s->given |= 1U << i;
        s->shape.bits = s->asked_bits ? s->asked_bits : s->shape.width || s->shape.channels ? 8 : 0;
        return true;
    }
    return FAIL(error, "there is no setting '%.40s'", key);
}

bool settings_are_photo(const settings *s)
{
    return s->photo || s->bytes || s->sharpen || s->sharper.photograph;
}
