/* A parcel is the payload of any item but an open picture: its type, its details, and its body. zlib
 * compresses the body where that helps. docs/item-format.md specifies it. */
#ifndef CODEC_PARCEL_H
#define CODEC_PARCEL_H

#include "codec/details.h"

typedef enum {
    PARCEL_PICTURE, /* codec/picture/message.h; only a sealed picture needs a parcel */
    PARCEL_TEXT,
    PARCEL_FILE,
    PARCEL_PAGE, /* codec/picture/page_coder.h */
} parcel_type;

/* A sealed parcel follows these bytes, by which it is told from what another program has sealed. */
#define PARCEL_MARK "\x89SP\x01"

typedef struct {
    parcel_type type;
    details details;
    buffer body;
} parcel;

/* Adds to `out`. */
bool parcel_write(parcel_type type, const details *d, const uint8_t *body, size_t size, buffer *out,
                  still_error *error);
/* The bytes are not trusted, and give a body of at most STILL_MOST_FILE_BYTES. The caller frees that. */
bool parcel_read(const uint8_t *bytes, size_t size, parcel *p);

#endif
