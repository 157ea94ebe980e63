/* How long the sound of a mode with an endless code should be. Such a sound is a row of pieces, bursts or
 * syllables, and the number of them that an item needs depends on the path. */
#ifndef TX_PACE_H
#define TX_PACE_H

#include "tx/modes.h"

typedef enum { PATH_GOOD, PATH_MOBILE, PATH_POOR, PATH_WORST, PATH_KINDS } path_kind;

typedef struct {
    double piece_s;
    int most_pieces;   /* in one sound */
    size_t most_bytes; /* of a payload */
    /* Many radios stop transmitting after three minutes. So a sound has more pieces than this, which is 160
     * s, only where even a poor path needs them. */
    int patient_pieces;
    struct {
        int bits;         /* of payload, in a piece */
        int least_pieces; /* to find the sound and read its header */
    } paths[PATH_KINDS];
} pace;

/* The pieces after which a payload should have arrived over such a path. */
int pace_pieces_needed(const pace *p, size_t length, path_kind path);
/* The pieces in a sound that goes one way. */
int pace_pieces_to_send(const pace *p, const link_options *options, size_t length);

/* These are as in a tx_link. A time limit is taken as that of an ordinary mobile call. */
size_t pace_capacity(const pace *p, const link_options *options);
double pace_least_seconds(const pace *p, size_t length);
tx_forecast pace_forecast(const pace *p, size_t length);

#endif
