/* The checked packets that the fast modes carry, and their form on a serial line. docs/format.md specifies
 * them. */
#ifndef CODEC_FAST_PACKET_H
#define CODEC_FAST_PACKET_H

#include "codec/ack.h"
#include "codec/buffer.h"

enum {
    PACKET_ID_BITS = 16,
    PACKET_IDS = 1 << PACKET_ID_BITS,
    PACKET_HEAD = 8,
    PACKET_OVERHEAD = PACKET_HEAD + 4,
    PACKET_MOST_BYTES = 1200,
    PACKET_MOST_LEFT = 1023,
    PACKET_MOST_COUNT = 4096,
    PACKET_MOST_LENGTH = (1 << 20) - 1, /* of a payload */
    SERIAL_PACKET_BYTES = 258,
    SERIAL_MARK = 4,
    SERIAL_PACKET_CHARACTERS = SERIAL_MARK + SERIAL_PACKET_BYTES * 8 / 6,
};

typedef enum { PACKET_DATA, PACKET_SPARE, PACKET_POLL, PACKET_ACK } packet_kind;

typedef struct {
    packet_kind kind;
    bool in_session; /* The sender will poll for an ACK. */
    int left;        /* packets still to come */
    unsigned id;
    size_t length; /* of the whole payload */
    int index;     /* of data; group * 32 + row of a spare; the turn of a poll or an ACK */
    const uint8_t *body;
    size_t size;
} packet;

/* Appends size + PACKET_OVERHEAD bytes. */
void packet_write(const packet *p, buffer *out);
/* False if it is damaged or of another version. The body points into `bytes`. */
bool packet_read(const uint8_t *bytes, size_t size, packet *p);

extern const uint8_t serial_mark[SERIAL_MARK];
void packet_to_characters(const uint8_t bytes[SERIAL_PACKET_BYTES], buffer *out);
/* False if they do not start with the mark. */
bool packet_from_characters(const uint8_t characters[SERIAL_PACKET_CHARACTERS],
                            uint8_t bytes[SERIAL_PACKET_BYTES]);

/* The packet that carries the ACK, less its body. */
packet packet_head_of_ack(const ack *a);
void packet_write_ack(const ack *a, buffer *body);
bool packet_read_ack(const packet *p, ack *a);

#endif
