/* The checked packets that the fast modes carry, and their form on a serial line. docs/format.md specifies
 * them. */
#ifndef CODEC_FAST_PACKET_H
#define CODEC_FAST_PACKET_H

#include "codec/buffer.h"

enum {
    PACKET_VERSION = 1,
    PACKET_HEAD = 8,
    PACKET_OVERHEAD = PACKET_HEAD + 4,
    PACKET_MOST_BYTES = 1200,
    PACKET_MOST_LEFT = 1023,
    PACKET_MOST_COUNT = 4096,
    MESSAGE_MOST_BYTES = (1 << 20) - 1,
    SERIAL_PACKET_BYTES = 258,
    SERIAL_MARK = 4,
    SERIAL_PACKET_CHARACTERS = SERIAL_MARK + SERIAL_PACKET_BYTES * 8 / 6,
};

typedef enum { PACKET_DATA, PACKET_SPARE, PACKET_QUESTION, PACKET_ANSWER } packet_kind;

typedef struct {
    packet_kind kind;
    bool call; /* the sender will ask what is missing */
    int left;  /* packets still to come */
    unsigned id;
    size_t length; /* of the whole message */
    int index;     /* of data; group * 32 + row of a spare; the turn of a question or answer */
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

enum { ANSWER_KNOWS_ANY = 1 }; /* a flag in the packet's length, which an answer has no other use for */
enum { ANSWER_PROBES = 4, ANSWER_MOST_GAPS = 12, ANSWER_UNHEARD_DB = -64 };

/* What a receiver tells a sender that asks. */
typedef struct {
    unsigned id;
    int turn;
    bool verified;
    uint32_t checksum;
    double quality_db[ANSWER_PROBES]; /* of the latest frames of each kind, or ANSWER_UNHEARD_DB */
    int gap_count;
    struct {
        size_t from, to;
    } gaps[ANSWER_MOST_GAPS]; /* bytes that it lacks */
    bool knows_any;           /* release 1.0.0 does not */
    /* An answer to a turn in `any` goes in that mode too, and has no turn number, qualities or gaps, but: */
    bool in_any;
    double progress; /* 0 to 1 */
    bool poor_path;  /* so that the answer should be a long one */
    bool early;      /* the picture is verified, and the turn is not over: to be sent if it does no harm */
} answer;

void answer_write(const answer *a, buffer *body);
bool answer_read(const packet *p, answer *a);

#endif
