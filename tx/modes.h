/* A row of the sender's table of modes, which is in tx.c: a family of modes that one piece of code sends. */
#ifndef TX_MODES_H
#define TX_MODES_H

#include "codec/picture/coded_picture.h"
#include "tx/tx.h"

#define TX_DEFAULT_LEVEL_DB (-15.0)

static inline double level_or_default(double level_db)
{
    return level_db < 0 ? level_db : TX_DEFAULT_LEVEL_DB;
}

/* After how many seconds of the sound the far end should have the picture. */
typedef struct {
    double good_s, mobile_s, poor_s;
} tx_forecast;

/* What the options ask of the coder, where the mode has that much room. */
static inline coding_limits tx_limits(const still_tx_options *options, size_t room, bool preview)
{
    return (coding_limits){room, options->bytes, options->seconds > 0 || options->bytes, options->resize,
                           preview};
}

typedef struct {
    int rate_hz; /* of its samples */
    /* The name of the family's mode `variant`; NULL after the last. */
    const char *(*name)(int variant);
    /* The shape that it sends a picture in, when the user would like `wish`. */
    still_shape (*shape)(int variant, still_shape wish);
    /* The picture has that shape and outlives the sender. */
    void *(*create)(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error);
    /* Samples of RMS 1. It is never asked for more than it announced. */
    void (*read)(void *sender, float *samples, size_t count);
    void (*destroy)(void *sender);
    /* The 6-bit characters for a serial line; NULL if the family has none. */
    bool (*characters)(int variant, const still_picture *picture, const still_tx_options *options, int baud,
                       buffer *out, still_error *error);
    bool coded; /* it takes a time limit, repeats and a caption */
    /* NULL if the picture takes the whole sound on every path. */
    void (*forecast)(const void *sender, tx_forecast *f);
    const char *purpose; /* for help */
} tx_family;

extern const tx_family tx_classic, tx_fast, tx_sstv, tx_any;
/* NULL past the last. */
const tx_family *tx_family_at(int index);

typedef struct {
    const tx_family *family;
    int variant;
} tx_mode;

/* NULL is the default mode. The error lists the modes. */
bool tx_find_mode(const char *name, tx_mode *mode, still_error *error);

/* Finds the mode, and checks that the options suit it. */
bool tx_check(const still_tx_options *options, tx_mode *mode, still_error *error);
/* Wraps a sender of the family's, which it takes over even if it fails. That may be NULL. */
still_tx *tx_adopt(const tx_family *family, void *sender, long samples, double level_db, still_error *error);
/* The picture is destroyed with it. */
void tx_keep_picture(still_tx *tx, still_picture *picture);

int tx_rate_hz(const still_tx *tx);
size_t tx_samples(const still_tx *tx);
/* False if the picture takes the whole sound on every path. */
bool tx_forecast_of(const still_tx *tx, tx_forecast *f);

/* As still_tx_create(), for a serial line. */
bool tx_characters(const still_picture *picture, const still_tx_options *options, int baud, buffer *out,
                   still_error *error);

#endif
