/* What a link carries: some bytes, with a kind, a name, and a place in a batch. From here down to the modem,
 * nothing knows what the bytes mean.
 *
 * A format sends the fields that it has room for. Versions 1 and 2 carry pictures alone, and neither the name
 * nor the place. */
#ifndef CODEC_ITEM_H
#define CODEC_ITEM_H

#include "codec/buffer.h"

enum { ITEM_NAME_BYTES = 255, PREVIEW_LABEL_BITS = 33 };

typedef enum { ITEM_PICTURE } item_kind;

/* It owns all that it points to. A zeroed item is empty. */
typedef struct {
    item_kind kind;
    char name[ITEM_NAME_BYTES + 1];
    int number, of; /* as in "2 of 5" */
    buffer payload;
    uint32_t checksum; /* An ACK confirms the item by this. */
    /* A rough preview, or NULL. It is an endless series of numbers, which a link may send as analogue values
     * beside the payload. */
    struct sketch *preview;
} item;

/* The bits that a receiver needs to make sense of the preview's values. The item has a preview. */
uint64_t item_preview_label(const item *it);
/* Slots count from 0 without end. The values' mean power is about 1. */
float item_preview_value(const item *it, uint32_t slot);
void item_clear(item *it);

#endif
