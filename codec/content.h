/* What can be sent: a picture, a text or a file. Each is an item, and several can share one sound. */
#ifndef CODEC_CONTENT_H
#define CODEC_CONTENT_H

#include <stddef.h>

#include "picture.h"

enum { STILL_MOST_FILE_BYTES = 1 << 20, STILL_NAME_BYTES = 255, STILL_MOST_ITEMS = 64 };

typedef enum still_kind {
    STILL_PICTURE,
    STILL_TEXT, /* in UTF-8 */
    STILL_FILE,
    STILL_SEALED, /* an item that was sent in private, and has not been opened */
} still_kind;

/* When and where a photograph was taken. Zeroed, neither is known. */
typedef struct still_place {
    char time[32]; /* as the camera's clock had it, such as 2026-05-17T14:03:00+02:00; the offset may be
                      absent */
    bool has_position;
    double latitude, longitude; /* in degrees north and east */
} still_place;

/* An item to send. Zero it before you fill it. */
typedef struct still_item {
    still_kind kind;
    const char *name; /* may be NULL; a file's name with no folder, of up to STILL_NAME_BYTES */
    /* For a text or a file: */
    const void *bytes;
    size_t size; /* up to STILL_MOST_FILE_BYTES */
    /* For a picture: */
    const still_picture *picture;
    bool is_page; /* It has one bit a pixel, as still_page_of() makes it, and is sent without loss. */
    const still_place *place; /* may be NULL */
    void *reserved[4];        /* for later releases; leave it 0 */
} still_item;

/* Makes a page in black and white of a photographed or scanned one. It evens out the light, straightens the
 * page, and keeps the size that its print needs. */
STILL_API still_picture *still_page_of(const still_picture *photograph, still_error *error);

#endif
