/* The format versions, and what each can do. Code asks this table rather than test a version's number. */
#ifndef CODEC_FORMAT_H
#define CODEC_FORMAT_H

#include "codec/item.h"

enum { PACKET_VERSION = 1, ANY_VERSION = 2, VOICE_VERSION = 3, VOCODER_VERSION = 4 };
enum { NEWEST_VERSION = VOCODER_VERSION };

typedef struct {
    size_t most_bytes; /* of a payload */
    int id_bits;
    int adds_up_as;      /* The bursts of this version and of that one feed one code. */
    int tallies;         /* Its ACK tells how much each of so many waveforms has brought. */
    bool carries_all;    /* It has items of every form, and batches. If not, it has one open picture. */
    bool needs_preview;  /* Its header has no way to say that there is none. */
    bool has_verses;     /* A sending starts at a random place in the code. If not, it starts at 0. */
    bool has_densities;  /* If not, every sound tapers. */
    bool ends_with_poll; /* A turn asks for an ACK in a packet too, for a far end that knows only those. */
} wire_format;

/* The version is from 1 to NEWEST_VERSION. */
const wire_format *format_of(int version);
bool format_carries(int version, const item *items, int count);
/* The first version from `oldest` on that carries the items in one sound. More receivers hear an older one.
 */
int format_for(int oldest, const item *items, int count);
/* The first from `oldest` on that carries everything. */
int format_for_batches(int oldest);

#endif
