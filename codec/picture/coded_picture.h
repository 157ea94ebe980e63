/* A picture as bytes: exact if that fits, and else the best lossy one that does. Coding can take a second or
 * more, so the result is kept, and serves again for as long as the picture is the same and it suits the
 * limits. */
#ifndef CODEC_PICTURE_CODED_PICTURE_H
#define CODEC_PICTURE_CODED_PICTURE_H

#include "codec/buffer.h"
#include "codec/pixels.h"

/* The advice that ends an error about a picture too large to be exact. A front end may add its own names for
 * these settings. */
#define NEEDS_A_LIMIT "send it as a photo, or with a time limit"

typedef struct {
    size_t room;    /* for the body and the thumbnail together */
    size_t bytes;   /* for the body alone; 0 is no limit */
    bool lossy;     /* The picture may be coded with loss. */
    bool resize;    /* a lossy one may arrive smaller than it is */
    bool thumbnail; /* a long lossy one gets a small copy, to go in front of it */
} coding_limits;

/* Starts zeroed. */
typedef struct still_tx_cache {
    still_shape shape; /* The picture arrives in this shape. */
    bool lossy;
    buffer body, thumbnail;
    /* What it was made from: */
    uint32_t levels_checksum;
    still_shape source;
    size_t most;
    bool resize, given_up; /* the second: an exact one grew too long, and was not finished */
} coded_picture;

/* The caller checks the size against the limits, as even the least may be too much. */
bool coded_picture_make(coded_picture *c, const still_picture *picture, coding_limits limits,
                        still_error *error);
/* The bytes of thumbnail that go with those limits: its own, or none. */
size_t coded_picture_thumbnail_size(const coded_picture *c, coding_limits limits);
void coded_picture_clear(coded_picture *c);

#endif
