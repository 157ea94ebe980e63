#include "station/peer.h"

/* A packet says which formats its sender has. An ACK in bursts shows only that it has that one. */
void peer_learn(peer *p, const ack *heard)
{
    p->version = max_int(p->version, ack_is_packet(heard) ? heard->newest_version : heard->version);
    p->has_no_newer |= ack_is_packet(heard);
    p->takes_sizes |= heard->takes_sizes;
}

bool peer_lacks_sizes(const peer *p)
{
    return p->has_no_newer && !p->takes_sizes;
}

static bool may_have(const peer *p, int version)
{
    return version <= p->version || !p->has_no_newer;
}

bool peer_hears(const peer *p, const waveform *w)
{
    return w->first_version <= p->version;
}

bool peer_may_hear(const peer *p, const waveform *w)
{
    return may_have(p, w->first_version);
}

int peer_format_for(const peer *p, const waveform *w, const item *it)
{
    return format_for(clamp_int(p->version, w->first_version, w->last_version), it, 1);
}

bool peer_may_take(const peer *p, const waveform *w, const item *it)
{
    return may_have(p, peer_format_for(p, w, it));
}
