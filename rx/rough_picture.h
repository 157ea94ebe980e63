/* The picture that an item's preview gives, until its payload shows a better one. */
#ifndef RX_ROUGH_PICTURE_H
#define RX_ROUGH_PICTURE_H

#include "codec/picture/sketch.h"
#include "line/bursts.h"
#include "rx/rx.h"

/* Zeroed, it is that of an item with no preview, and does nothing. */
typedef struct {
    sketch *sketch;
    still_picture *picture;
    long unshown_pixels; /* A large one is drawn again only when this count has run down. */
} rough_picture;

void rough_picture_add(rough_picture *r, const soft_burst *b);
/* Puts it in the report, unless that has a better picture. */
void rough_picture_describe(rough_picture *r, still_report *report);
/* Frees the picture, which is drawn again when it is needed. */
void rough_picture_rest(rough_picture *r);
void rough_picture_clear(rough_picture *r);

#endif
