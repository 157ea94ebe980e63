/* What travels with an item beside its content. docs/item-format.md specifies it. */
#ifndef CODEC_DETAILS_H
#define CODEC_DETAILS_H

#include "codec/buffer.h"
#include "codec/content.h"
#include "codec/size_mark.h"
#include "codec/sstv.h"

/* Zeroed, there are none. */
typedef struct {
    char name[STILL_NAME_BYTES + 1];
    char caption[STILL_WHOLE_CAPTION_BYTES + 1];
    char callsign[FSK_MOST_LETTERS + 1];
    bool is_live;   /* It is the newest of a stream, and takes the place of the one before. */
    int number, of; /* 0 unless it is one of several */
    still_place place;
    size_mark size;
} details;

/* Adds those that there are, and a byte that ends them. */
void details_write(const details *d, buffer *out);
/* The bytes are not trusted. Returns how many of them the details took, or 0 if they do not end. */
size_t details_read(const uint8_t *bytes, size_t size, details *d);

#endif
