#include "tx/fast/packet_list.h"

#include "codec/classic/words.h"
#include "codec/fec/erasure.h"

enum { PACKETS_A_SPARE = 10 };

packet_format packet_format_of(const ofdm_mode *mode, int symbols, int baud)
{
    if (baud)
        return (packet_format){NULL, 0, SERIAL_PACKET_BYTES - PACKET_OVERHEAD,
                               (double)SERIAL_PACKET_CHARACTERS * WORD_BITS / baud};
    return (packet_format){mode, symbols, (size_t)ofdm_frame_bytes(mode, symbols) - PACKET_OVERHEAD,
                           (double)ofdm_frame_samples(mode, symbols) / OFDM_RATE_HZ};
}

int packet_format_packets(const packet_format *c, size_t length)
{
    return (int)((length + c->size - 1) / c->size);
}

static int spares_for(const packet_format *c, int group)
{
    const int bridging = c->mode ? (int)ceil(c->mode->bridge_ms / 1000.0 / c->seconds) : 1;
    return max_int(bridging, (group + PACKETS_A_SPARE / 2) / PACKETS_A_SPARE);
}

static int with_spares(const packet_format *c, int packets)
{
    const int rest = packets % ERASURE_GROUP;
    return packets + packets / ERASURE_GROUP * spares_for(c, ERASURE_GROUP) +
           (rest ? spares_for(c, rest) : 0);
}

double packet_format_seconds(const packet_format *c, size_t length)
{
    return with_spares(c, packet_format_packets(c, length)) * c->seconds;
}

bool packet_format_quickest(const ofdm_mode *mode, int baud, size_t length, packet_format *best)
{
    bool found = false;
    for (int symbols = mode->least_symbols; symbols <= mode->most_symbols; symbols++) {
        const packet_format c = packet_format_of(mode, symbols, baud);
        if (length <= MESSAGE_MOST_BYTES && packet_format_packets(&c, length) <= PACKET_MOST_COUNT &&
            (!found || packet_format_seconds(&c, length) <= packet_format_seconds(best, length))) {
            *best = c;
            found = true;
        }
    }
    return found;
}

size_t packet_format_room(const ofdm_mode *mode, int baud, double seconds)
{
    size_t room = 0;
    for (int symbols = mode->least_symbols; symbols <= mode->most_symbols; symbols++) {
        const packet_format c = packet_format_of(mode, symbols, baud);
        int packets = 0;
        while (packets < PACKET_MOST_COUNT && with_spares(&c, packets + 1) * c.seconds <= seconds + 1e-9)
            packets++;
        room = (size_t)packets * c.size > room ? (size_t)packets * c.size : room;
    }
    return min_size(room, MESSAGE_MOST_BYTES);
}

void packet_list_add(packet_list *b, const packet_format *c, packet_kind kind, int index, const uint8_t *body,
                     size_t size)
{
    uint8_t padded[PACKET_MOST_BYTES] = {0};
    if (size)
        memcpy(padded, body, size);
    packet p = b->head;
    p.kind = kind;
    p.index = index;
    p.body = padded;
    p.size = c->size;
    b->head.left -= b->head.left > 0;
    if (c->mode) {
        buffer_add_byte(&b->out, (unsigned)(c->mode - ofdm_modes));
        buffer_add_byte(&b->out, (unsigned)c->symbols);
        packet_write(&p, &b->out);
        return;
    }
    buffer bytes = {0};
    packet_write(&p, &bytes);
    b->out.failed |= bytes.failed;
    if (!bytes.failed)
        packet_to_characters(bytes.bytes, &b->out);
    buffer_free(&bytes);
}

void packet_list_add_data(packet_list *b, const packet_format *c, const buffer *message, int index)
{
    const size_t at = (size_t)index * c->size;
    packet_list_add(b, c, PACKET_DATA, index, message->bytes + at, min_size(c->size, message->size - at));
}

static void add_group(packet_list *b, const packet_format *c, const buffer *message, int first, int count,
                      int time)
{
    for (int i = 0; i < count; i++)
        packet_list_add_data(b, c, message, first + i);
    for (int n = 0, spares = spares_for(c, count); n < spares; n++) {
        const int row = (time * spares + n) % ERASURE_ROWS;
        uint8_t spare[PACKET_MOST_BYTES] = {0};
        for (int i = 0; i < count; i++) {
            const size_t at = (size_t)(first + i) * c->size;
            erasure_add(spare, row, message->bytes + at, i, min_size(c->size, message->size - at));
        }
        packet_list_add(b, c, PACKET_SPARE, first / ERASURE_GROUP * ERASURE_ROWS + row, spare, c->size);
    }
}

void packet_list_add_message(packet_list *b, const packet_format *c, const buffer *message, int times)
{
    const int packets = packet_format_packets(c, message->size);
    b->head.left = times * with_spares(c, packets) - 1;
    for (int time = 0; time < times; time++)
        for (int first = 0; first < packets; first += ERASURE_GROUP)
            add_group(b, c, message, first, min_int(ERASURE_GROUP, packets - first), time);
}
