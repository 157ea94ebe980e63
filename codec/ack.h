/* An acknowledgement (ACK): what a receiver tells the sender after each turn of a session. Each format
 * version has its own way to send it. */
#ifndef CODEC_ACK_H
#define CODEC_ACK_H

#include "codec/format.h"

enum { ACK_PROBES = 4, ACK_MOST_GAPS = 12, ACK_UNHEARD_DB = -64, ACK_TALLIES = 4 };

typedef enum {
    ACK_INCOMPLETE,
    ACK_RECEIVED, /* The item is whole and checked, but has not been kept. */
    ACK_KEPT,
} ack_status;

typedef struct {
    int version; /* of the format that it travels in, which is that of the turn that it answers */
    unsigned session;
    ack_status status;
    uint32_t checksum; /* of the item, or 0 while that is incomplete */

    /* Version 1 sends these: */
    int turn;
    int newest_version;            /* that the receiver has */
    bool takes_sizes;              /* It makes one item of a photograph's sizes (size_mark.h). */
    double quality_db[ACK_PROBES]; /* of the latest frames of each kind, or ACK_UNHEARD_DB */
    int gap_count;
    struct {
        size_t from, to;
    } gaps[ACK_MOST_GAPS]; /* the bytes that the receiver lacks */

    /* The later versions send this: */
    double progress; /* 0 to 1 */
    /* From version 3 on they send as much of this as their format says: */
    double heard_bits[ACK_TALLIES]; /* the information that each waveform has brought in the session */

    /* These stay at the receiver's end: */
    uint64_t identity;               /* as in the item's reports */
    const struct waveform *waveform; /* that the ACK is to go in, unless it is a packet */
    bool poor_path;                  /* The ACK should be a long one. */
    bool early; /* The sender's turn is not over, so the ACK is sent only if that does no harm. */
} ack;

static inline bool ack_is_packet(const ack *a)
{
    return a->version == PACKET_VERSION;
}

/* On the line, one bit says that the item is kept. A checksum without that bit says that it is only received,
 * which releases up to 1.1.0 take as incomplete. */
static inline ack_status ack_status_of(bool kept_bit, uint32_t checksum)
{
    if (kept_bit)
        return ACK_KEPT;
    return checksum ? ACK_RECEIVED : ACK_INCOMPLETE;
}

#endif
