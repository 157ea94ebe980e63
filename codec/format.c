#include "codec/format.h"

#include "codec/any/header.h"
#include "codec/fast/packet.h"
#include "codec/voice/header.h"

static const wire_format formats[] = {
    [PACKET_VERSION] = {.most_bytes = PACKET_MOST_LENGTH, .id_bits = PACKET_ID_BITS},
    [ANY_VERSION] = {.most_bytes = ANY_MOST_BYTES,
                     .id_bits = ANY_ID_BITS,
                     .adds_up_as = ANY_VERSION,
                     .needs_preview = true,
                     .ends_with_poll = true},
    [VOICE_VERSION] = {.most_bytes = ITEM_MOST_BYTES,
                       .id_bits = VOICE_ID_BITS,
                       .adds_up_as = VOICE_VERSION,
                       .tallies = 3,
                       .carries_all = true,
                       .has_verses = true,
                       .has_densities = true},
    [VOCODER_VERSION] = {.most_bytes = ITEM_MOST_BYTES,
                         .id_bits = VOICE_ID_BITS,
                         .adds_up_as = VOICE_VERSION,
                         .tallies = 4,
                         .carries_all = true,
                         .has_verses = true},
};

const wire_format *format_of(int version)
{
    return &formats[version];
}

bool format_carries(int version, const item *items, int count)
{
    const wire_format *f = format_of(version);
    if (f->carries_all)
        return true;
    return count == 1 && items->form == ITEM_PICTURE && items->payload.size <= f->most_bytes &&
           (items->preview || !f->needs_preview);
}

int format_for(int oldest, const item *items, int count)
{
    int version = oldest;
    while (!format_carries(version, items, count))
        version++;
    return version;
}

int format_for_batches(int oldest)
{
    return format_for(oldest, NULL, 2);
}
