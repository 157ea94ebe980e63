#include "station/packet_arq.h"

enum { MOST_STALLS = 6 };
#define LONGEST_TURN_SECONDS 20.0 /* so that little is wasted on a line that has changed */
#define MARGIN_DB 0.7             /* over what a mode needs, before it is chosen */
/* A mode has failed if less than this share of a turn arrives. It is tried again only on a line that is
 * better by so much. */
#define GOOD_SHARE 0.7
#define BETTER_DB 2.0

bool packet_arq_carries(const item *it)
{
    return format_carries(PACKET_VERSION, it, 1);
}

packet_arq packet_arq_start(const buffer *payload, int baud)
{
    packet_arq a = {
        .payload = payload,
        .baud = baud,
        .mode = baud ? &ofdm_modes[ARQ_SAFE_MODE]
                     : NULL, /* A serial line has one kind of packet, whatever the mode. */
        .latest = {.gap_count = 1, .gaps = {{.from = 0, .to = payload->size}}},
    };
    for (int i = 0; i < OFDM_MODES; i++)
        a.needs_db[i] = ofdm_modes[i].needs_db + MARGIN_DB;
    return a;
}

static size_t bytes_lacking(const ack *heard, size_t from, size_t to)
{
    size_t count = 0;
    for (int i = 0; i < heard->gap_count; i++) {
        const size_t start = heard->gaps[i].from > from ? heard->gaps[i].from : from;
        const size_t end = min_size(heard->gaps[i].to, to);
        if (end > start)
            count += end - start;
    }
    return min_size(count, to - from);
}

double packet_arq_share_lacking(const packet_arq *a)
{
    return (double)bytes_lacking(&a->latest, 0, a->payload->size) / (double)a->payload->size;
}

/* The fastest mode that has its margin, or else whichever of the two surest is nearest to it. */
static const ofdm_mode *choose_mode(const packet_arq *a)
{
    const ofdm_mode *nearest = &ofdm_modes[ARQ_SAFE_MODE];
    double least_short_db = INFINITY;
    for (int i = 0; i < MODE_CONTROL; i++) {
        const ofdm_mode *mode = &ofdm_modes[i];
        const double short_db = a->needs_db[i] - a->latest.quality_db[mode->probe];
        if (short_db <= 0)
            return mode;
        if (i >= ARQ_SAFE_MODE && short_db < least_short_db) {
            least_short_db = short_db;
            nearest = mode;
        }
    }
    return nearest;
}

packet_verdict packet_arq_take_ack(packet_arq *a, const ack *heard)
{
    const double before = (double)bytes_lacking(&a->latest, 0, a->payload->size);
    const double arrived = before - (double)bytes_lacking(heard, 0, a->payload->size);
    const double sent = (double)a->sent;
    a->latest = *heard;
    a->sent = 0;
    if (a->mode && arrived <= 0)
        a->stalls++;
    if (a->stalls > MOST_STALLS)
        return PACKETS_ARE_STUCK;
    if (!a->mode) {
        a->mode = choose_mode(a);
        a->chosen_at_db = heard->quality_db[a->mode->probe];
        return a->mode >= &ofdm_modes[ARQ_SAFE_MODE] ? PACKETS_ARE_SLOW : PACKETS_GET_THROUGH;
    }
    if (a->baud || arrived >= GOOD_SHARE * sent)
        return PACKETS_GET_THROUGH;
    double *needs_db = &a->needs_db[a->mode - ofdm_modes];
    *needs_db = fmax(*needs_db, a->chosen_at_db) + BETTER_DB;
    a->mode = NULL;
    return PACKETS_WERE_LOST;
}

double packet_arq_bytes_a_second(const packet_arq *a, double turning_s)
{
    const packet_format format = packet_format_of(a->mode, a->mode->most_symbols, a->baud);
    return (double)format.size / format.seconds * LONGEST_TURN_SECONDS / (LONGEST_TURN_SECONDS + turning_s);
}

/* The surest probe goes first, as the start of a payload matters most. */
static const ofdm_number probes[] = {MODE_ROOM, MODE_CABLE, MODE_PHONE};

void packet_arq_add_empty_probes(packet_list *out)
{
    out->head.length = 0;
    for (int i = 0; i < COUNT(probes); i++) {
        const ofdm_mode *mode = &ofdm_modes[probes[i]];
        const packet_format format = packet_format_of(mode, mode->least_symbols, 0);
        packet_list_add(out, &format, PACKET_DATA, 0, NULL, 0);
    }
}

void packet_arq_add_probes(const packet_arq *a, packet_list *out)
{
    size_t at = a->latest.gap_count ? a->latest.gaps[0].from : 0;
    for (int i = 0; i < COUNT(probes); i++) {
        const ofdm_mode *mode = &ofdm_modes[probes[i]];
        const packet_format format = packet_format_of(mode, mode->least_symbols, 0);
        const size_t index =
            min_size(min_size(at, a->payload->size - 1) / format.size, PACKET_MOST_COUNT - 1);
        packet_list_add_data(out, &format, a->payload, (int)index);
        at = (index + 1) * format.size;
    }
}

static size_t lacking_in_packet(const packet_arq *a, const packet_format *format, int index)
{
    const size_t from = (size_t)index * format->size;
    return bytes_lacking(&a->latest, from, min_size(from + format->size, a->payload->size));
}

static int packets_lacking(const packet_arq *a, const packet_format *format)
{
    int count = 0;
    for (int i = 0; i < packet_format_packets(format, a->payload->size); i++)
        if (lacking_in_packet(a, format, i))
            count++;
    return count;
}

/* The size of packet that fills the gaps soonest. */
static packet_format quickest_format(const packet_arq *a)
{
    packet_format best = packet_format_of(a->mode, a->mode->most_symbols, a->baud);
    for (int symbols = a->mode->least_symbols; symbols < a->mode->most_symbols; symbols++) {
        const packet_format other = packet_format_of(a->mode, symbols, a->baud);
        if (packet_format_packets(&other, a->payload->size) <= PACKET_MOST_COUNT &&
            packets_lacking(a, &other) * other.seconds < packets_lacking(a, &best) * best.seconds)
            best = other;
    }
    return best;
}

void packet_arq_add_lacking(packet_arq *a, packet_list *out)
{
    const packet_format format = quickest_format(a);
    const int most = max_int((int)(LONGEST_TURN_SECONDS / format.seconds), 1);
    int left = min_int(packets_lacking(a, &format), most);
    out->head.left = max_int(left - 1, 0);
    for (int index = 0; left; index++) {
        const size_t lacking = lacking_in_packet(a, &format, index);
        if (!lacking)
            continue;
        packet_list_add_data(out, &format, a->payload, index);
        a->sent += lacking;
        left--;
    }
}

void packet_arq_add_all(packet_arq *a, packet_list *out)
{
    packet_format format;
    a->mode = &ofdm_modes[ARQ_SAFE_MODE];
    out->head.in_session = false;
    if (packet_format_quickest(a->mode, a->baud, a->payload->size, &format))
        packet_list_add_payload(out, &format, a->payload, 1);
}

void packet_arq_add_poll(const packet_arq *a, int turn_number, packet_list *out)
{
    const ofdm_mode *mode = &ofdm_modes[MODE_CONTROL];
    const packet_format format = packet_format_of(mode, mode->least_symbols, a->baud);
    packet_list_add(out, &format, PACKET_POLL, turn_number, NULL, 0);
}
