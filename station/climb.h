/* The climb of one photograph up its ladder (tx/ladder.h), between two ends that may hear each other. Each
 * size has a session of its own (arq.h), which starts from what the last has learnt of the line.
 *
 * A far end that answers gets a quick picture, if the usual one would take long, and then the usual one. The
 * photograph is then delivered. If it is to sharpen, larger sizes follow, as the line's pace allows. A far
 * end that is known to make nothing of sizes gets only the usual one. With nobody answering, the turns are
 * the stages of the one-way sound (tx/ladder_plan.h). */
#ifndef STATION_CLIMB_H
#define STATION_CLIMB_H

#include "codec/random.h"
#include "station/arq.h"
#include "tx/ladder.h"

typedef struct {
    tx_mode blind_mode; /* for when nobody answers */
    size_t usual_bytes;
    int items;              /* in its batch */
    bool sharpens;          /* It goes on after the usual size. */
    double seconds;         /* for which it does so; 0 is no limit */
    size_t delivered_bytes; /* of a size that an earlier sending has delivered; else 0 */
    bool codes_usual_first; /* Nobody is waiting for the sound to start. */
} climb_wishes;

/* What the climbs of one press of Send share. */
typedef struct {
    const line_spec *line;
    peer *far;
    arq_lore *lore;
    rng *random;
} climb_context;

typedef struct {
    arq_view session;       /* of the photograph as a whole */
    size_t delivered_bytes; /* of the largest size that the far end has kept; else 0 */
    bool could_be_sharper;  /* A larger size would make a difference. */
} climb_view;

typedef struct climb climb;

/* It borrows a new ladder, whose sizes carry their marks, and codes the first size. */
climb *climb_create(ladder *l, climb_wishes wishes, still_error *error);
void climb_destroy(climb *c);
climb_view climb_look(const climb *c);
/* The time that it takes on a clean line. */
double climb_least_seconds(const climb *c);

/* Whether it has anything more to send, and whether it is part of the way through a size. */
bool climb_goes_on(const climb *c);
bool climb_is_in_size(const climb *c);
/* Whether its next turn comes before any photograph's usual size. */
bool climb_is_quick(const climb *c, const climb_context *x);

/* The session whose turn is next. It is NULL while a size is being coded, and if the climb has just ended. */
arq *climb_next_session(climb *c, const climb_context *x);
/* That session has taken the ACK to its turn, or the lack of one. */
void climb_end_turn(climb *c, const climb_context *x);
/* It has had the line for so much longer. It may end for that, even in a turn. */
void climb_spend(climb *c, double seconds);

#endif
