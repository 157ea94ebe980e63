/* What the bytes of an item mean. Each form of payload has a reader, and a reception knows no more of it than
 * this. The bytes are not trusted. */
#ifndef RX_PAYLOAD_READER_H
#define RX_PAYLOAD_READER_H

#include "codec/base.h"
#include "rx/rx.h"

typedef enum {
    PAYLOAD_UNCHANGED, /* There is nothing new to show. */
    PAYLOAD_BEHIND,    /* It has yet to read some of what it was given. */
    PAYLOAD_GREW,
    PAYLOAD_VERIFIED,
    PAYLOAD_CORRUPT, /* It failed its check, or makes no sense, as when a later version has made it. */
} payload_result;

typedef struct {
    size_t size; /* of its state, which starts zeroed */
    /* Reads for a few milliseconds in the first `known` bytes of the payload; more each time. */
    payload_result (*read)(void *state, const uint8_t *payload, size_t known, size_t length);
    /* Fills in the kind, the details, and what there is of the content. The report borrows that. */
    void (*describe)(const void *state, still_report *report);
    /* Frees what the state holds, and zeroes it. */
    void (*clear)(void *state);
} payload_reader;

extern const payload_reader picture_reader, parcel_reader, sealed_reader;

#endif
