/* A coded picture with its shape, caption and checksum: what the packets of a fast mode add up to. */
#ifndef CODEC_FAST_MESSAGE_H
#define CODEC_FAST_MESSAGE_H

#include "codec/buffer.h"
#include "codec/pixels.h"

enum { MESSAGE_MOST_SIDE = 2048 };

/* NULL is none. It must be UTF-8 on one line, and not too long. */
bool caption_check(const char *caption, still_error *error);

typedef enum {
    MESSAGE_EXACT,
    MESSAGE_FITTED,      /* exact if that fits, and else the best lossy picture that does, after a preview */
    MESSAGE_FITTED_BARE, /* the same with no preview, for a mode that has its own */
} message_kind;

/* The caller checks the size against `most`, as even the least may be too much. */
bool message_write(const still_picture *picture, const char *caption, size_t most, message_kind kind,
                   buffer *out, still_error *error);
uint32_t message_checksum(const uint8_t *message);
bool message_is_lossy(const uint8_t *message);

/* Starts zeroed. */
typedef struct {
    still_picture *picture; /* NULL until its shape is known */
    char caption[STILL_CAPTION_BYTES + 1];
    bool lossy, verified, previewed;
    bool behind; /* it has not yet decoded all that it was given */
    long guessed_pixels;
    size_t preview_at, body_at;
    struct lossless *decoder;
} message_reader;

/* Takes the first `known` bytes of `length`; more each time. They are not trusted. It decodes about `most`
 * exact samples in one call. */
void message_read(message_reader *r, const uint8_t *bytes, size_t known, size_t length, long most);
void message_reader_clear(message_reader *r);

#endif
