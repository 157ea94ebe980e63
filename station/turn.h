/* One turn of a session: what one end sends before it listens again. */
#ifndef STATION_TURN_H
#define STATION_TURN_H

#include "tx/bursts.h"
#include "tx/fast/fast.h"

/* Parts in bursts, if it has any, and then packets. */
typedef struct {
    burst_part parts[3];
    int part_count;
    packet_list packets;
} turn;

/* The turn that carries an ACK. `baud` is 0 for sound. */
turn turn_of_ack(const ack *reply, int baud);
/* Takes the packets over. */
still_tx *turn_sound(turn *t, double level_db, still_error *error);

#endif
