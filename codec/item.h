/* What a link carries: some bytes, their form, and a place in a batch. From here down to the modem, nothing
 * knows what the bytes mean. Format versions 1 and 2 carry only the first form. */
#ifndef CODEC_ITEM_H
#define CODEC_ITEM_H

#include "codec/buffer.h"
#include "codec/size_mark.h"

enum { PREVIEW_LABEL_BITS = 33 };
enum { ITEM_MOST_BYTES = (1 << 20) + 4096 }; /* of a payload: a megabyte, and room for what describes it */

typedef enum {
    ITEM_PICTURE, /* codec/picture/message.h */
    ITEM_PARCEL,  /* codec/parcel.h */
    ITEM_SEALED,  /* a parcel under codec/seal/age.h */
} item_form;

/* It owns all that it points to. A zeroed item is empty. */
typedef struct {
    item_form form;
    int number, of; /* as in "2 of 5" */
    bool is_live;   /* It is the newest picture of a stream. */
    size_mark size;
    buffer payload;
    uint32_t checksum; /* An ACK confirms the item by this. */
    /* A rough preview, or NULL. It is an endless series of numbers, which a link may send as analogue values
     * beside the payload. */
    struct sketch *preview;
} item;

/* The checksum by which an ACK confirms a whole payload. */
uint32_t item_checksum(item_form form, const uint8_t *payload, size_t size);
/* The copy has no preview. If memory runs out, its payload says so. */
item item_copy(const item *it);
void item_clear(item *it);

#endif
