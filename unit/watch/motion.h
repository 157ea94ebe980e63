/* Decides whether something has moved.
 *
 * The original rule counts the pixels that differ from the capture before. The room rule first explains as
 * much of the change as it can by light, which may differ smoothly across the view and from row to row, and
 * then counts what stands clear of the noise. It compares with a second ago, so that it sees a slow walker.
 */
#ifndef UNIT_WATCH_MOTION_H
#define UNIT_WATCH_MOTION_H

#include "codec/pixels.h"

typedef struct {
    bool original;
    double threshold, area; /* in levels of 255, and as a share of the view; 0 takes the rule's own */
} motion_rule;

typedef struct motion motion;

motion *motion_create(motion_rule rule, still_error *error);
/* The shape that the captures must have. */
still_shape motion_shape(const motion *m);
/* The share of the view that has moved, if that is enough for an alarm; else 0. */
double motion_see(motion *m, const still_picture *capture, double seconds);
void motion_destroy(motion *m);

#endif
