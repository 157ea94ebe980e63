/* The receiver: is pushed sound, 8000 samples a second, recognises the mode, and reports each picture as it
 * grows and when it is done. Blocks of any size give the same result, and its memory does not grow with time.
 * It keeps what has come of the last 64 unfinished items, in at most 32 MB.
 */
#ifndef STILL_RX_H
#define STILL_RX_H

#include <stddef.h>

#include "../codec/content.h"

typedef struct still_rx still_rx;

/* These three types are for stillphone's own program and page. They are no part of the interface. */
typedef struct still_gaps {
    int count;
    struct {
        uint16_t first, last;
    } runs[STILL_MOST_ITEMS / 2]; /* of numbers, in order */
} still_gaps;

typedef struct still_size {
    uint32_t photograph; /* 0 unless the item is one size of a photograph that sharpens */
    bool is_last;
    bool is_in_reach;  /* The part that is sounding is long enough to bring it. */
    bool is_new;       /* It has just come whole, and is to be kept though the report is not final. */
    uint64_t identity; /* of that size alone */
    size_t bytes;      /* of the size that the report shows */
} still_size;

typedef struct still_arrival {
    uint64_t entry;     /* All the copies of an item have the same, and so have the pictures of a stream. */
    uint64_t sending;   /* its batch; else the same as `entry` */
    double began;       /* when that was first heard, in seconds since 1970; 0 if it is not known */
    still_gaps missing; /* the items of its batch that are not whole */
    uint64_t absorbed;  /* a sending that has just turned out to be this one, played again; else 0 */
    bool is_redundant;  /* The entry has a copy that this one must not replace. */
} still_arrival;

/* Valid during the handler's call. A figure that is not known is NaN. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): a release may only add to its end. */
typedef struct still_report {
    const char *mode;
    const still_picture *picture;
    bool final;                    /* the last report on this picture: the one to save */
    bool complete;                 /* nothing is known to be missing or damaged */
    bool verified;                 /* a checksum of the whole picture matched */
    bool lossy;                    /* the sender gave up some detail to save time */
    double progress;               /* 0 to 1 */
    double start_seconds, seconds; /* where in the sound it began, and how long it has taken */
    double snr_db, shift_hz, clock_ppm;
    long lost_pixels,
        damaged_pixels; /* Lost ones never came, and are concealed. Damaged ones came with errors. */
    char caption[STILL_CAPTION_BYTES + 1]; /* UTF-8 with no control characters, or empty */
    double more_seconds;                   /* in `any`, about how much more sound the picture needs; else 0 */
    /* All of the caption. In a script of several bytes a letter, `caption` may hold only its start. */
    char whole_caption[STILL_WHOLE_CAPTION_BYTES + 1];
    bool resumed;      /* this adds to the picture that the last final report left incomplete */
    bool reversed;     /* SSTV was heard in the wrong sideband; `shift_hz` is then about -3400 */
    char callsign[24]; /* the sender's, in ASCII, or empty */
    /* The same in every report on one picture, also when a later sending adds to it after other pictures. So
     * a final report replaces an incomplete one with the same identity. It is 0 in classic and SSTV. */
    uint64_t identity;

    /* After still_rx_accept_items(), `picture` is NULL unless the kind is STILL_PICTURE. Until such an item
     * is complete it has no content, and its kind is STILL_SEALED or else STILL_FILE. */
    still_kind kind;
    const uint8_t *bytes; /* of a text, a file or an age file, followed by a zero; else NULL */
    size_t size;
    /* It is printable UTF-8 with no folder in it, or empty. A stranger chose it, so trust it no further. */
    char name[STILL_NAME_BYTES + 1];
    int number, of;  /* as in "2 of 5"; both 0 for a lone item */
    bool is_private; /* It was sealed. */
    still_place place;
    char remark[128]; /* why a sealed item has not been opened, if that was tried; else empty */
    bool is_live;     /* It is the newest of a stream of pictures, and is meant to take the place of the one
                         before. */
    /* The receiver has no clock and no radio, and leaves these empty for its caller to fill in: */
    char time[24]; /* in UTC, such as 2026-05-17T14:03:00Z */
    double frequency_hz;
    bool is_poor; /* SSTV that noise or echoes have visibly spoilt, even if all of it came */
    /* A photograph may come in growing sizes. It is complete from its first size on, and the picture is the
     * best so far. Its report is final only when the last size has come, or the sound has stopped. */
    bool is_sharpening;     /* A sharper size is, or was, on its way. */
    double sharper_seconds; /* about how long until then; 0 if that is not known */

    /* These three are no part of the interface. */
    still_size ladder;
    unsigned sound; /* the same for all items heard in one run of a one-way sound; 0 if that is not known */
    still_arrival arrival;
} still_report;

typedef void still_rx_handler(void *user, const still_report *report);

STILL_API still_rx *still_rx_create(still_rx_handler *handler, void *user, still_error *error);
/* The same for 8000 or 16000 samples a second. The mode `voice` is quicker with 16000, on a path that has
 * them. */
STILL_API still_rx *still_rx_create_at(int rate_hz, still_rx_handler *handler, void *user,
                                       still_error *error);
/* From now on it reports texts, files and sealed items too, and not only pictures. */
STILL_API void still_rx_accept_items(still_rx *rx);
/* Full scale is 1. Any level will do, and so will an offset or samples that are not numbers. */
STILL_API void still_rx_write(still_rx *rx, const float *samples, size_t count);
/* The sound has ended: reports what has arrived of a picture in progress. More sound may follow. */
STILL_API void still_rx_finish(still_rx *rx);
STILL_API void still_rx_destroy(still_rx *rx);

/* Opens a whole sealed item, and gives the handler one report on what was inside. For a saved age file, zero
 * a report and set its kind, bytes and size. It takes about 0.2 s and 64 MB. */
STILL_API bool still_unseal(const still_report *sealed, const char *passphrase, still_rx_handler *handler,
                            void *user, still_error *error);

#endif
