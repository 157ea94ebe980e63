/* How the user wants a picture sent. The command line, the panel and the browser all set these by name.
 * The planner (plan.h) says what comes of them. */
#ifndef STATION_SETTINGS_H
#define STATION_SETTINGS_H

#include "codec/sstv.h"
#include "station/arq.h"

enum { SETTINGS_LEAST_BYTES = 100 };

/* Zeroed, all are at their defaults. */
typedef struct {
    const char *mode; /* a constant string; NULL until one is chosen */
    double level_db, seconds;
    double every_s; /* The pictures are those of a stream. */
    int repeat;
    char caption[STILL_WHOLE_CAPTION_BYTES + 1];
    still_shape shape; /* The user wishes for this. A mode may have its own. */
    int asked_bits;
    char callsign[FSK_MOST_LETTERS + 1];
    bool full_levels;
    bool photo;   /* in colour and its own shape, as good as fits the budget */
    int bytes;    /* the budget, unless it is the default or a time */
    bool sharpen; /* It is a photograph, and goes in growing sizes. */
    /* An earlier sending has delivered this photograph, and only larger sizes are to go. Else it is zeroed.
     */
    struct {
        uint32_t photograph;
        size_t bytes;
    } sharper;
    bool document; /* Pictures are pages, to be read. */
    bool keep_place;
    const char *passphrase; /* It is borrowed, and is no key of settings_set(), so that nothing stores it. */
    unsigned given;         /* a bit for each key that has been set */
} settings;

/* The keys are callsign, levels, photo, bytes, sharpen, sharper, document, keep-place, mode, level, seconds,
 * every, repeat, caption, fit, size, bits and colour. An empty value is the default. */
bool settings_set(settings *s, const char *key, const char *value, still_error *error);
/* Whether that key has been set, if only to its default. */
bool settings_have(const settings *s, const char *key);
/* Whether the user has asked for a photograph, in one way or the other. */
bool settings_are_photo(const settings *s);

#endif
