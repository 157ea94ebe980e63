/* A picture and a line of status at the foot of the terminal, redrawn in place. Starts zeroed. */
#ifndef UNIT_CLI_PREVIEW_H
#define UNIT_CLI_PREVIEW_H

#include "codec/picture.h"

typedef struct {
    int lines; /* to go back over */
    double drawn_at;
} preview;

/* Whether a fifth of a second has passed since the last drawing. */
bool preview_due(const preview *p);
/* The picture may be NULL. */
void preview_draw(preview *p, const still_picture *picture, const char *status);
/* Leaves the picture standing, and wipes the status. */
void preview_leave(preview *p);

#endif
