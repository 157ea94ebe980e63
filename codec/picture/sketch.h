/* The rough picture that shows while the exact one is on its way: its lowest spatial frequencies, sent as
 * analogue values (linear, or SoftCast-like, coding).
 *
 * The exact picture comes all at once, when its code word decodes. A small digital copy in front would do the
 * same on its own scale, and would have to take a share of the sound that suits the worst path. Analogue
 * values have no such threshold: any few bursts, on any path, give a picture as good as they allow.
 *
 * Model: the picture, at 64x64, is a sum of cosines (a DCT) whose weights are independent, with a deviation
 * that falls with frequency. Each slot carries one weight over its deviation, and low frequencies get more
 * slots. From slots heard as  y = value + noise of variance 1/w,  the least-squares (Wiener) estimate of a
 * value is  sum(w y) / (1 + sum(w)).  docs/any-format.md specifies it. */
#ifndef CODEC_PICTURE_SKETCH_H
#define CODEC_PICTURE_SKETCH_H

#include "codec/cursor.h"
#include "codec/pixels.h"

typedef struct sketch sketch;

/* The sender's sketch, of the picture at the size that it arrives in. */
sketch *sketch_of_picture(const still_picture *picture, bool lossy, still_error *error);
sketch *sketch_copy(const sketch *s, still_error *error);
/* What the receiver must be told: the picture's shape, the values' scale, and whether the picture is lossy.
 */
uint64_t sketch_label(const sketch *s);
/* Slots count from 0 without end. The values' mean power is about 1. */
float sketch_value(const sketch *s, uint32_t slot);

/* The receiver's sketch, which starts as plain grey. Every label is valid, and gives at most 2048 pixels a
 * side. */
sketch *sketch_create(uint64_t label, still_error *error);
still_shape sketch_shape(const sketch *s);
bool sketch_is_of_lossy(const sketch *s);
/* Whether nothing has been added to it. */
bool sketch_is_blank(const sketch *s);
void sketch_add(sketch *s, uint32_t slot, float weighted_value, float weight);
/* What has been added to it. Reading takes the place of what it had. */
void sketch_write(const sketch *s, buffer *out);
void sketch_read(sketch *s, cursor *in);
/* A final picture has its edges restored, which would take too long after every burst. */
still_picture *sketch_render(const sketch *s, bool is_final, still_error *error);

void sketch_destroy(sketch *s);

#endif
