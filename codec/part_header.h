/* The header of a part. A sound of format version 2 or later is a row of parts, and a part is a run of bursts
 * that carry one item, or one ACK. Every burst repeats a piece of its part's header.
 *
 * codec/any/header.h has the coding of version 2, which has room for only some of the fields,
 * codec/voice/header.h that of version 3, and codec/vocoder/header.h that of version 4. */
#ifndef CODEC_PART_HEADER_H
#define CODEC_PART_HEADER_H

#include "codec/ack.h"

enum { HEADER_MOST_BITS = 576, HEADER_PROGRESS_STEPS = 1023 };

/* The modulation of the data cells. */
typedef enum {
    DENSITY_TAPERING, /* 16-QAM until only a poor path can still lack the item, and then QPSK */
    DENSITY_16QAM,
    DENSITY_QPSK,
} density;

/* What the sender does after a part. */
typedef enum {
    PART_ONE_WAY,
    PART_ENDS_TURN, /* It listens for an ACK. */
    /* It sends so many bursts of hiss, to try the path with those too, and then listens. */
    PART_BEFORE_SHORT_HISS,
    PART_BEFORE_LONG_HISS,
} part_role;
enum { SHORT_HISS_BURSTS = 6, LONG_HISS_BURSTS = 24 };

typedef struct {
    int version;
    bool is_ack;
    uint32_t id;   /* the low bits of the item's checksum, or the number of a session */
    uint32_t last; /* the index of the part's final burst */

    /* The header of an item has these: */
    item_form form;
    density density;
    part_role role;
    size_t length; /* of the payload */
    int number, of;
    bool is_live; /* It is then 1 of 1. */
    bool has_preview;
    uint64_t preview_label; /* With no preview, it has the size mark. */

    /* The header of an ACK has these: */
    bool kept;
    uint32_t checksum;          /* of the item, if it is whole */
    int progress;               /* up to HEADER_PROGRESS_STEPS */
    uint8_t heard[ACK_TALLIES]; /* the information that each waveform has brought, on a logarithmic scale */
} part_header;

static inline size_mark part_header_size(const part_header *h)
{
    return size_mark_unpack(h->has_preview ? 0 : h->preview_label);
}

/* Whether it is one of several parts that take turns in a sound. */
static inline bool part_may_be_followed(const part_header *h)
{
    return !h->is_ack && h->role == PART_ONE_WAY && (h->of > 1 || part_header_size(h).photograph);
}

typedef enum {
    HEADER_UNREAD,
    HEADER_READ,
    HEADER_NEWER, /* It is of a later version, or has a field that this one gives no meaning to. */
} header_result;

/* A header as it travels, a bit to a byte. */
typedef struct {
    int count;
    uint8_t bits[HEADER_MOST_BITS];
} coded_header;

void part_header_encode(const part_header *h, coded_header *coded);
/* The bursts of hiss that follow a part in the same turn. */
int part_hiss_after(part_role role);

/* The header of a part that carries the ACK, less its `last`, and the ACK that a header carries. */
part_header part_header_of_ack(const ack *reply);
ack part_header_ack(const part_header *h);

#endif
