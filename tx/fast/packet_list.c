#include "tx/fast/packet_list.h"

#include "codec/classic/words.h"
#include "codec/fec/erasure.h"

enum { PACKETS_A_SPARE = 10 };

packet_format packet_format_of(const ofdm_mode *mode, int symbols, int baud)
{
    if (baud)
        return (packet_format){.mode = NULL,
                               .symbols = 0,
                               .size = SERIAL_PACKET_BYTES - PACKET_OVERHEAD,
                               .seconds = (double)SERIAL_PACKET_CHARACTERS * WORD_BITS / baud};
    return (packet_format){.mode = mode,
                           .symbols = symbols,
                           .size = (size_t)ofdm_frame_bytes(mode, symbols) - PACKET_OVERHEAD,
                           .seconds = (double)ofdm_frame_samples(mode, symbols) / OFDM_RATE_HZ};
}

int packet_format_packets(const packet_format *format, size_t length)
{
    return (int)((length + format->size - 1) / format->size);
}

static int spares_for(const packet_format *format, int group)
{
    const int bridging = format->mode ? (int)ceil(format->mode->bridge_ms / 1000.0 / format->seconds) : 1;
    return max_int(bridging, (group + PACKETS_A_SPARE / 2) / PACKETS_A_SPARE);
}

static int with_spares(const packet_format *format, int packets)
{
    const int rest = packets % ERASURE_GROUP;
    return packets + packets / ERASURE_GROUP * spares_for(format, ERASURE_GROUP) +
           (rest ? spares_for(format, rest) : 0);
}

double packet_format_seconds(const packet_format *format, size_t length)
{
    return with_spares(format, packet_format_packets(format, length)) * format->seconds;
}

bool packet_format_quickest(const ofdm_mode *mode, int baud, size_t length, packet_format *best)
{
    bool found = false;
    for (int symbols = mode->least_symbols; symbols <= mode->most_symbols; symbols++) {
        const packet_format format = packet_format_of(mode, symbols, baud);
        if (length <= PACKET_MOST_LENGTH && packet_format_packets(&format, length) <= PACKET_MOST_COUNT &&
            (!found || packet_format_seconds(&format, length) <= packet_format_seconds(best, length))) {
            *best = format;
            found = true;
        }
    }
    return found;
}

size_t packet_format_room(const ofdm_mode *mode, int baud, double seconds)
{
    size_t room = 0;
    for (int symbols = mode->least_symbols; symbols <= mode->most_symbols; symbols++) {
        const packet_format format = packet_format_of(mode, symbols, baud);
        int packets = 0;
        while (packets < PACKET_MOST_COUNT &&
               with_spares(&format, packets + 1) * format.seconds <= seconds + 1e-9)
            packets++;
        room = (size_t)packets * format.size > room ? (size_t)packets * format.size : room;
    }
    return min_size(room, PACKET_MOST_LENGTH);
}

void packet_list_add(packet_list *list, const packet_format *format, packet_kind kind, int index,
                     const uint8_t *body, size_t size)
{
    uint8_t padded[PACKET_MOST_BYTES] = {0};
    if (size)
        memcpy(padded, body, size);
    packet p = list->head;
    p.kind = kind;
    p.index = index;
    p.body = padded;
    p.size = format->size;
    if (list->head.left > 0)
        list->head.left--;
    if (format->mode) {
        buffer_add_byte(&list->out, (unsigned)(format->mode - ofdm_modes));
        buffer_add_byte(&list->out, (unsigned)format->symbols);
        packet_write(&p, &list->out);
        return;
    }
    buffer bytes = {0};
    packet_write(&p, &bytes);
    list->out.failed |= bytes.failed;
    if (!bytes.failed)
        packet_to_characters(bytes.bytes, &list->out);
    buffer_free(&bytes);
}

void packet_list_add_data(packet_list *list, const packet_format *format, const buffer *payload, int index)
{
    const size_t at = (size_t)index * format->size;
    packet_list_add(list, format, PACKET_DATA, index, payload->bytes + at,
                    min_size(format->size, payload->size - at));
}

static void add_group(packet_list *list, const packet_format *format, const buffer *payload, int first,
                      int count, int time)
{
    for (int i = 0; i < count; i++)
        packet_list_add_data(list, format, payload, first + i);
    for (int n = 0, spares = spares_for(format, count); n < spares; n++) {
        const int row = (time * spares + n) % ERASURE_ROWS;
        uint8_t spare[PACKET_MOST_BYTES] = {0};
        for (int i = 0; i < count; i++) {
            const size_t at = (size_t)(first + i) * format->size;
            erasure_add(spare, row, payload->bytes + at, i, min_size(format->size, payload->size - at));
        }
        packet_list_add(list, format, PACKET_SPARE, first / ERASURE_GROUP * ERASURE_ROWS + row, spare,
                        format->size);
    }
}

void packet_list_add_payload(packet_list *list, const packet_format *format, const buffer *payload, int times)
{
    const int packets = packet_format_packets(format, payload->size);
    list->head.left = times * with_spares(format, packets) - 1;
    for (int time = 0; time < times; time++)
        for (int first = 0; first < packets; first += ERASURE_GROUP)
            add_group(list, format, payload, first, min_int(ERASURE_GROUP, packets - first), time);
}
