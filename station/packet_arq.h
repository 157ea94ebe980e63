/* The ARQ of format version 1: selective repeat, in the fastest mode that the line allows.
 *
 * A turn of probes has a frame each of three modes, which carry the first bytes that the far end lacks. The
 * ACK tells how those frames fared, and so which mode to use. Each later turn has the packets that the latest
 * ACK says are lacking. */
#ifndef STATION_PACKET_ARQ_H
#define STATION_PACKET_ARQ_H

#include "codec/item.h"
#include "tx/fast/packet_list.h"

#define ARQ_SAFE_MODE MODE_MOBILE /* the last resort where `any` cannot be used */

/* What an ACK shows of the line. */
typedef enum {
    PACKETS_GET_THROUGH,
    PACKETS_ARE_SLOW,  /* Only the slowest modes would do. */
    PACKETS_WERE_LOST, /* The mode let too many down, so the line should be probed again. */
    PACKETS_ARE_STUCK, /* Turn after turn has added nothing. */
} packet_verdict;

typedef struct {
    const buffer *payload;
    int baud;
    const ofdm_mode *mode; /* NULL until probes have chosen one */
    double needs_db[OFDM_MODES], chosen_at_db;
    ack latest;
    size_t sent; /* bytes that the far end lacked, since the latest ACK */
    int stalls;  /* turns that added nothing */
} packet_arq;

bool packet_arq_carries(const item *it);
/* It borrows the payload. `baud` is 0 for sound. */
packet_arq packet_arq_start(const buffer *payload, int baud);
packet_verdict packet_arq_take_ack(packet_arq *a, const ack *heard);
/* The share of the payload that the far end lacked at its latest ACK. */
double packet_arq_share_lacking(const packet_arq *a);
/* In the mode that has been chosen, with this much time between turns. */
double packet_arq_bytes_a_second(const packet_arq *a, double turning_s);

void packet_arq_add_probes(const packet_arq *a, packet_list *out);
/* The same frames, of an item with no length. A receiver measures them, and takes nothing from them. */
void packet_arq_add_empty_probes(packet_list *out);
void packet_arq_add_lacking(packet_arq *a, packet_list *out);
/* Adds the whole payload in the safe mode, for a far end that does not answer. */
void packet_arq_add_all(packet_arq *a, packet_list *out);
/* Adds the request for an ACK. */
void packet_arq_add_poll(const packet_arq *a, int turn_number, packet_list *out);

#endif
