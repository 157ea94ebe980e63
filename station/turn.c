#include "station/turn.h"

static turn ack_in_bursts(const ack *reply)
{
    const int bursts = reply->waveform->pace.ack_bursts;
    return (turn){.parts = {part_of_ack(reply, reply->poor_path ? 2 * bursts : bursts)}, .part_count = 1};
}

static turn ack_in_a_packet(const ack *reply, int baud)
{
    const ofdm_mode *mode = &ofdm_modes[MODE_CONTROL];
    turn t = {.packets.head = packet_head_of_ack(reply)};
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
    return ack_is_packet(reply) ? ack_in_a_packet(reply, baud) : ack_in_bursts(reply);
}

still_tx *turn_sound(turn *t, double level_db, still_error *error)
{
    if (t->part_count)
        return bursts_sound(t->parts, t->part_count, &t->packets.out, level_db, error);
    return fast_sound(&t->packets, level_db, error);
}
