/* Cuts a message into packets, adds spares, and lines them up to be sent in one go. */
#ifndef TX_FAST_BURST_H
#define TX_FAST_BURST_H

#include "codec/fast/packet.h"
#include "line/ofdm/modes.h"

/* What carries packets of one size: frames of a mode, or with no mode a serial line. */
typedef struct {
    const ofdm_mode *mode;
    int symbols;
    size_t size; /* of a packet's body */
    double seconds;
} carriage;

carriage carriage_of(const ofdm_mode *mode, int symbols, int baud);
/* The one that is done soonest with a message of this length. False if it is too long for all. */
bool carriage_quickest(const ofdm_mode *mode, int baud, size_t length, carriage *best);
/* The length of the longest message that goes in this time. */
size_t carriage_room(const ofdm_mode *mode, int baud, double seconds);
/* With spares. */
double carriage_seconds(const carriage *c, size_t length);
int carriage_packets(const carriage *c, size_t length);

/* Zero it, and set `head`. */
typedef struct {
    packet head; /* what all its packets share; `left` counts down */
    buffer out;  /* the modulator's list of frames, or characters */
} burst;

/* The body is padded with zeros. */
void burst_add(burst *b, const carriage *c, packet_kind kind, int index, const uint8_t *body, size_t size);
void burst_add_data(burst *b, const carriage *c, const buffer *message, int index);
/* All of it, with spares, so many times over. Each time has other spares. */
void burst_add_message(burst *b, const carriage *c, const buffer *message, int times);

#endif
