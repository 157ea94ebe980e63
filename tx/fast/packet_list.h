/* Cuts a payload into packets, adds spares, and lines them up to be sent in one go. */
#ifndef TX_FAST_PACKET_LIST_H
#define TX_FAST_PACKET_LIST_H

#include "codec/fast/packet.h"
#include "line/ofdm/modes.h"

/* Packets of one size, and what carries them: frames of a mode, or with no mode a serial line. */
typedef struct {
    const ofdm_mode *mode;
    int symbols;
    size_t size; /* of a packet's body */
    double seconds;
} packet_format;

packet_format packet_format_of(const ofdm_mode *mode, int symbols, int baud);
/* The one that is done soonest with a payload of this length. False if it is too long for all. */
bool packet_format_quickest(const ofdm_mode *mode, int baud, size_t length, packet_format *best);
/* The length of the longest payload that goes in this time. */
size_t packet_format_room(const ofdm_mode *mode, int baud, double seconds);
/* The time that a payload of that length takes, with its spare packets. */
double packet_format_seconds(const packet_format *format, size_t length);
int packet_format_packets(const packet_format *format, size_t length);

/* Zero it, and set `head`. */
typedef struct {
    packet head; /* what all its packets share; `left` counts down */
    buffer out;  /* the modulator's list of frames, or characters */
} packet_list;

/* The body is padded with zeros. */
void packet_list_add(packet_list *list, const packet_format *format, packet_kind kind, int index,
                     const uint8_t *body, size_t size);
void packet_list_add_data(packet_list *list, const packet_format *format, const buffer *payload, int index);
/* All of it, with spares, so many times over. Each time has other spares. */
void packet_list_add_payload(packet_list *list, const packet_format *format, const buffer *payload,
                             int times);

#endif
