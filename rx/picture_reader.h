/* Makes a picture of an item as it arrives: the sketch from its preview at first, and then whatever the start
 * of its payload shows. */
#ifndef RX_PICTURE_READER_H
#define RX_PICTURE_READER_H

#include "codec/picture/message.h"
#include "codec/picture/sketch.h"
#include "rx/rx.h"

/* Starts zeroed. */
typedef struct {
    message_reader message;
    size_t known;   /* bytes that the message reader has been given */
    sketch *sketch; /* NULL if the item has no preview */
    still_picture *rough;
    long unshown_pixels; /* A large sketch is drawn again only when this count has run down. */
} picture_reader;

/* Values of a preview, from one slot on. Each is multiplied by its weight already, as for sketch_add(). */
typedef struct {
    uint32_t first_slot;
    int count;
    const float *values, *weights;
} preview_values;

bool picture_reader_expect_preview(picture_reader *r, uint64_t label);
void picture_reader_add_preview(picture_reader *r, const preview_values *heard);
/* Reads for a few milliseconds in the first `known` bytes of the payload. False if there was nothing new. */
bool picture_reader_read(picture_reader *r, const uint8_t *payload, size_t known, size_t length);
/* Whether it has yet to read some of what it was given. */
bool picture_reader_is_behind(const picture_reader *r);
/* Whether the whole payload has passed its own check, and if so, the checksum. */
bool picture_reader_verify(const picture_reader *r, const uint8_t *payload, uint32_t *checksum);
/* Fills in the picture and what is known of it. The picture is NULL if there is nothing to show yet. */
void picture_reader_describe(picture_reader *r, still_report *report);
/* Frees all that can be made again from the payload. */
void picture_reader_rest(picture_reader *r);
void picture_reader_clear(picture_reader *r);

#endif
