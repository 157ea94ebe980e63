#include "unit/live/talker.h"

#define AHEAD_SECONDS 1.0 /* more than a step of decoding takes */

void talker_connect(station *s, port_receiver *input, double level_db)
{
    station_connect(s, 0, (keying){0}, unrepeatable_seed());
    s->sender.transmitter.level_db = level_db;
    input->acks = sender_talk(&s->sender);
}

bool talker_speak(station *s, port_receiver *input, still_error *error)
{
    float block[TRANSMITTER_BLOCK] = {0};
    s->now = input->seconds;
    bool fine =
        port_write(input->port, block, 0, error) && station_step(s, input->port->queued_seconds, error);
    for (size_t count;
         fine && station_has_more_to_say(s) && (count = station_speak(s, AHEAD_SECONDS, block));)
        fine = port_write(input->port, block, count, error);
    return fine;
}
