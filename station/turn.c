#include "station/turn.h"

enum { SHORT_ACK_BURSTS = 3, LONG_ACK_BURSTS = 6 };

static turn ack_in_bursts(const ack *reply)
{
    const int bursts = reply->poor_path ? LONG_ACK_BURSTS : SHORT_ACK_BURSTS;
    const any_header header = {
        .id = reply->session,
        .last = ANY_FIRST_ACK + bursts - 1,
        .kept = reply->status == ACK_KEPT,
        .checksum = reply->checksum,
        .progress = (int)clamp(reply->progress * ANY_PROGRESS_STEPS, 0, ANY_PROGRESS_STEPS),
    };
    return (turn){.has_bursts = true, .bursts = {.header = header, .first = ANY_FIRST_ACK}};
}

static turn ack_in_a_packet(const ack *reply, int baud)
{
    const ofdm_mode *mode = &ofdm_modes[MODE_CONTROL];
    turn t = {.packets.head = {
                  .in_session = true, .id = reply->session, .length = reply->knows_any ? ACK_KNOWS_ANY : 0}};
    buffer body = {0};
    packet_write_ack(reply, &body);
    packet_format format = packet_format_of(mode, mode->least_symbols, baud);
    while (format.size < body.size)
        format = packet_format_of(mode, format.symbols + 1, baud);
    packet_list_add(&t.packets, &format, PACKET_ACK, reply->turn, body.bytes, body.size);
    buffer_free(&body);
    return t;
}

turn turn_of_ack(const ack *reply, int baud)
{
    return reply->version == ANY_VERSION ? ack_in_bursts(reply) : ack_in_a_packet(reply, baud);
}

still_tx *turn_sound(turn *t, double level_db, still_error *error)
{
    if (t->has_bursts)
        return any_sound(&t->bursts, &t->packets.out, level_db, error);
    return fast_sound(&t->packets, level_db, error);
}
