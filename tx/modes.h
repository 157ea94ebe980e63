/* A row of the sender's table of modes, which is in tx.c: a family of modes that one piece of code sends.
 *
 * Most families are links, which carry an item and do not know what it is. In the others, classic and SSTV,
 * the sound is the picture itself. */
#ifndef TX_MODES_H
#define TX_MODES_H

#include "codec/item.h"
#include "tx/tx.h"

#define TX_DEFAULT_LEVEL_DB (-15.0)

static inline double level_or_default(double level_db)
{
    return level_db < 0 ? level_db : TX_DEFAULT_LEVEL_DB;
}

/* The seconds of sound after which the far end should have the item. */
typedef struct {
    double good_s, mobile_s, poor_s;
    /* If it sharpens, those are for its usual size, and this is for its first on a mobile call. Else this is
     * 0. */
    double first_s;
    const char *usual_path; /* what stands for the mobile call, as in a waveform's pace */
} tx_forecast;

typedef struct {
    const struct tx_family *family;
    int variant;
} tx_mode;

/* How a link is to send an item. */
typedef struct {
    tx_mode mode;
    int baud;       /* 0 for sound */
    int times;      /* at least 1 */
    double seconds; /* for all the times together; 0 is no limit */
    double every_s; /* Unless it is 0, the next picture of a stream follows so long after this one begins. */
    double level_db;
    bool may_mix; /* A short item, or a photograph's first size, goes in other kinds of burst too. */
} link_options;

typedef struct {
    /* The most bytes of payload that go within the options' limit. */
    size_t (*capacity)(const link_options *options);
    /* The least time limit for a payload of that length, sent once. It is infinite if none would do. */
    double (*least_seconds)(const link_options *options, size_t length);
    /* Such a link has an endless code, so the time that an item takes depends on the path. It carries items
     * of every form, with their previews, and several in one sound. The others carry one open picture, whose
     * bytes arrive in order. */
    bool is_rateless;
    /* The sound takes what it needs from the items, which may then go. */
    still_tx *(*create)(const item *items, int count, const link_options *options, still_error *error);
} tx_link;

/* A mode whose sound is the picture itself. */
typedef struct {
    /* The shape that it sends a picture in. */
    still_shape (*shape)(int variant, still_fit fit);
    /* The picture has that shape and outlives the sender. */
    void *(*create)(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error);
    int rate_hz;       /* of its samples */
    bool suits_serial; /* The picture's levels are its characters on a serial line. */
} tx_scan;

typedef struct tx_family {
    /* The name of the family's mode `variant`; NULL after the last. */
    const char *(*name)(int variant);
    const char *(*purpose)(int variant); /* for help */
    /* One of these two is set. */
    const tx_link *link;
    const tx_scan *scan;
    /* Gives samples of RMS 1. It is never asked for more than it announced. */
    void (*read)(void *sender, float *samples, size_t count);
    void (*destroy)(void *sender);
} tx_family;

extern const tx_family tx_classic, tx_fast, tx_sstv, tx_bursts;

static inline const char *tx_mode_name(tx_mode mode)
{
    return mode.family->name(mode.variant);
}

/* The shape that the mode sends a picture in, when the user would like `wish`. */
still_shape tx_mode_shape(tx_mode mode, still_shape wish);
/* NULL is the default mode. The error lists the modes. */
bool tx_find_mode(const char *name, tx_mode *mode, still_error *error);
/* Whether the time that an item takes in the mode depends on the path. */
bool tx_mode_adapts(const char *name);

/* As still_tx_create(), but the sound is at its mode's own rate. */
still_tx *tx_create(const still_picture *picture, const still_tx_options *options, still_error *error);
/* Has a sound that has not been read from resampled to NARROWBAND_HZ or WIDEBAND_HZ. */
void tx_set_rate(still_tx *tx, int rate_hz);

/* Wraps a sender of the family's, and takes it over even on failure. `sender` may be NULL. */
still_tx *tx_adopt(const tx_family *family, void *sender, long samples, int rate_hz, double level_db,
                   still_error *error);
/* The picture is destroyed with the sound. */
void tx_keep_picture(still_tx *tx, still_picture *picture);
void tx_set_level(still_tx *tx, double level_db);
int tx_rate_hz(const still_tx *tx);
size_t tx_samples(const still_tx *tx);
void tx_set_forecast(still_tx *tx, tx_forecast f);
/* False if the item takes the whole sound on every path. */
bool tx_forecast_of(const still_tx *tx, tx_forecast *f);

/* In a mode whose sound is the picture itself: that picture, with its caption drawn in, and its characters
 * for a serial line. */
still_picture *tx_scan_picture(tx_mode mode, const still_picture *picture, const still_tx_options *options,
                               still_error *error);
bool tx_scan_characters(tx_mode mode, const still_picture *picture, const still_tx_options *options,
                        buffer *out, still_error *error);

#endif
