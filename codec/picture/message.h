/* A coded picture with its shape, details and checksum: the payload of an item that is a picture. */
#ifndef CODEC_PICTURE_MESSAGE_H
#define CODEC_PICTURE_MESSAGE_H

#include "codec/caption.h"
#include "codec/details.h"
#include "codec/picture/coded_picture.h"

enum { MESSAGE_MOST_SIDE = 2048 };

/* The limits' room is for the whole message. The caller checks the size against it, as even the least may be
 * too much. `kept` may be NULL. */
bool message_write(const still_picture *picture, const details *d, coding_limits limits, coded_picture *kept,
                   buffer *out, still_error *error);
/* The shape that the picture arrives in. */
still_shape message_shape(const uint8_t *message);
uint32_t message_checksum(const uint8_t *message);
bool message_is_lossy(const uint8_t *message);

/* Starts zeroed. */
typedef struct {
    still_picture *picture; /* NULL until its shape is known */
    details details;
    bool lossy, verified, past_thumbnail;
    bool has_image; /* Some of the picture is drawn, so that it is more than plain grey. */
    bool behind;    /* it has not yet decoded all that it was given */
    long guessed_pixels;
    size_t thumbnail_at, body_at;
    size_t drawn_to; /* bytes of a lossy body that the picture shows */
    struct lossless *decoder;
} message_reader;

/* Takes the first `known` bytes of `length`; more each time. They are not trusted. It decodes about `most`
 * exact samples in one call. */
void message_read(message_reader *r, const uint8_t *bytes, size_t known, size_t length, long most);
void message_reader_clear(message_reader *r);

#endif
