/* Makes one item of the sizes of a photograph (codec/size_mark.h). It stands between a receiver and its
 * handler, and passes all other reports on as they are.
 *
 * A photograph's reports all have one identity, and show the best size that has come. The final one is made
 * when the last size has come, or the sound has stopped. Times are the receiver's. */
#ifndef RX_SHARPENING_H
#define RX_SHARPENING_H

#include "rx/report.h"

/* The pictures that it holds for their final reports have at most so many bytes. The oldest is ended early.
 */
enum { SHARPENING_MOST_BYTES = 48 << 20 };

typedef struct {
    uint32_t id;
    bool is_open;      /* A final report is owed. */
    bool is_done;      /* Its last size has come. */
    size_t done_bytes; /* of that size */
    unsigned sound;    /* that it was last heard in */
    double start_s;    /* of its first size */
    still_report best; /* with content of its own; until a size is whole, the one that has come furthest */
} followed_photograph;

/* It starts zeroed, but for the first two fields. */
typedef struct {
    still_rx_handler *handler;
    void *user;
    followed_photograph *photographs[STILL_MOST_ITEMS]; /* the latest first */
    double heard_at, told_at;
} sharpening;

/* It is a still_rx_handler, whose user is the sharpening. */
void sharpening_take(void *user, const still_report *report);
/* Whether the report is of a session's size that is no better than one which has ended its photograph. A
 * sender that hears no answer goes on to such sizes. */
bool sharpening_is_past(const sharpening *s, const still_report *report);
/* Tells it the time, and until when the receiver has heard a sound. */
void sharpening_wait(sharpening *s, double now, double sounding_to);
/* The sound has ended. What has come stays, so that more sound can better it. */
void sharpening_finish(sharpening *s);
void sharpening_clear(sharpening *s);

#endif
