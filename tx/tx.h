/* The sender: turns a picture, a text or a file into sound, 8000 samples a second, and is pulled for it in
 * blocks of any size.
 */
#ifndef STILL_TX_H
#define STILL_TX_H

#include <stddef.h>

#include "../codec/content.h"

typedef struct still_tx still_tx;

enum { STILL_PHOTO_BYTES = 6000 }; /* a good photograph, in half a minute of a mobile call */

/* A field left 0 takes its default. */
typedef struct still_tx_options {
    const char *mode; /* "classic" by default */
    double level_db;  /* RMS against full scale, below 0; -15 by default */
    /* For `voice`, `any`, `vocoder` and the fast modes alone: */
    double seconds; /* send the best picture that fits in this time; by default it is exact */
    int repeat;     /* times to send it, up to 100, all within `seconds` */
    /* One line of UTF-8, up to STILL_CAPTION_CHARACTERS. The other modes take it too, and draw it into the
     * picture. */
    const char *caption;
    size_t bytes;     /* send the best picture that fits in this many, such as STILL_PHOTO_BYTES */
    bool resize;      /* under either limit, it arrives at whatever size looks best, up to its own */
    bool full_levels; /* in SSTV, luma and chroma from 0 to 255, as pySSTV has them, and not MMSSTV's 16 to
                         235 */
    /* It travels with each item. In SSTV it is the identification that MMSSTV and QSSTV read, and in
     * `classic` it is drawn. */
    const char *callsign;
    struct still_tx_cache *cache; /* the library's own; leave it 0 */
    intptr_t rate_hz; /* of the samples: 8000 by default, or 16000, with which `voice` is quicker */
    /* Unless it is NULL, each item is sealed with these words, in UTF-8. Only `voice`, `any` and `vocoder`
     * can do that.
     */
    const char *passphrase;
    void *reserved[2]; /* for later releases; leave it 0 */
} still_tx_options;

/* The names of the modes, from index 0 on; NULL after the last. */
STILL_API const char *still_tx_mode(int index);
/* The picture is copied, and scaled if it has not the mode's shape. `options` may be NULL. */
STILL_API still_tx *still_tx_create(const still_picture *picture, const still_tx_options *options,
                                    still_error *error);
/* One sound for up to STILL_MOST_ITEMS, of 4 MB in all. The mode is "voice" by default, or else "any" or
 * "vocoder". The limits and the caption are for each item. They are copied. */
STILL_API still_tx *still_tx_create_items(const still_item *items, int count, const still_tx_options *options,
                                          still_error *error);
STILL_API double still_tx_seconds(const still_tx *tx);
/* Returns how many samples it gave, which is less than `count` only at the end. */
STILL_API size_t still_tx_read(still_tx *tx, float *samples, size_t count);
STILL_API void still_tx_destroy(still_tx *tx);

#endif
