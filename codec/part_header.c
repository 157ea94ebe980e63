#include "codec/part_header.h"

#include <math.h>

#include "codec/any/header.h"
#include "codec/vocoder/header.h"
#include "codec/voice/header.h"

enum { LEVELS_AN_OCTAVE = 10 }; /* The highest level is then 47 million bits. */

void part_header_encode(const part_header *h, coded_header *coded)
{
    if (h->version == ANY_VERSION) {
        coded->count = ANY_HEADER_BITS;
        any_header_encode(h, coded->bits);
    } else if (h->version == VOICE_VERSION) {
        coded->count = VOICE_HEADER_BITS;
        voice_header_encode(h, coded->bits);
    } else {
        coded->count = vocoder_header_least_bits(h);
        vocoder_header_encode(h, coded->count, coded->bits);
    }
}

int part_hiss_after(part_role role)
{
    switch (role) {
    case PART_BEFORE_SHORT_HISS:
        return SHORT_HISS_BURSTS;
    case PART_BEFORE_LONG_HISS:
        return LONG_HISS_BURSTS;
    default:
        return 0;
    }
}

part_header part_header_of_ack(const ack *reply)
{
    part_header h = {
        .version = reply->version,
        .is_ack = true,
        .id = reply->session,
        .kept = reply->status == ACK_KEPT,
        .checksum = reply->checksum,
        .progress = (int)clamp(reply->progress * HEADER_PROGRESS_STEPS, 0, HEADER_PROGRESS_STEPS),
    };
    for (int i = 0; i < ACK_TALLIES; i++)
        h.heard[i] = (uint8_t)clamp(round(LEVELS_AN_OCTAVE * log2(1 + reply->heard_bits[i])), 0, UINT8_MAX);
    return h;
}

ack part_header_ack(const part_header *h)
{
    ack heard = {
        .version = h->version,
        .session = h->id,
        .status = ack_status_of(h->kept, h->checksum),
        .checksum = h->checksum,
        .progress = (double)h->progress / HEADER_PROGRESS_STEPS,
    };
    for (int i = 0; i < ACK_TALLIES; i++)
        heard.heard_bits[i] = exp2((double)h->heard[i] / LEVELS_AN_OCTAVE) - 1;
    return heard;
}
