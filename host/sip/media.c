#include "host/sip/media.h"

#include <stdlib.h>

#include "codec/g711.h"
#include "host/sip/audio_codec.h"
#include "host/sip/jitter_buffer.h"
#include "host/system.h"

enum {
    PACKET = G711_RATE_HZ / 50, /* in ticks */
    MOST_PACKET = G711_RATE_HZ / 5,
    QUEUE = 1 << 15,
    FIRST_PORT = 16384,
    LAST_PORT = 32767
};

#define MOVED_SECONDS                                                                                        \
    1.0 /* of nothing from the far end's port, after which a router may have given it another */

/* How well the source of a packet fits what the far end said of itself. */
typedef enum { FIT_NONE, FIT_UNKNOWABLE, FIT_ADDRESS, FIT_EXACT } source_fit;

struct sip_media {
    struct rtp_sock *socket; /* NULL once it has been stopped */
    struct sdp_session *session;
    struct sdp_media *audio;
    struct sa described, signalled; /* where the far end says its sound is; where it said that from */
    struct sa target;               /* unset while nothing is to be sent */
    bool is_trusted;
    source_fit latched; /* that of the target, once sound has come from it */
    uint32_t latched_ssrc;
    uint8_t type;
    uint32_t first_timestamp;
    uint64_t packets;
    double started_at, heard_at;
    size_t head, tail;
    float queue[QUEUE];
    jitter_buffer heard;
    audio_codec codec;
};

/* RFC 3551 gives G.722 the clock of 8000 too, though it has twice as many samples. */
static int add_formats(sip_media *m, bool prefers_wideband)
{
    int trouble =
        sdp_format_add(NULL, m->audio, false, "0", "PCMU", G711_RATE_HZ, 1, NULL, NULL, NULL, false, NULL);
    if (!trouble)
        trouble = sdp_format_add(NULL, m->audio, false, "8", "PCMA", G711_RATE_HZ, 1, NULL, NULL, NULL, false,
                                 NULL);
    if (!trouble)
        trouble = sdp_format_add(NULL, m->audio, prefers_wideband, "9", "G722", G711_RATE_HZ, 1, NULL, NULL,
                                 NULL, false, NULL);
    return trouble;
}

sip_media *sip_media_open(const struct sa *local, bool prefers_wideband, rtp_recv_h *receive, void *user,
                          still_error *error)
{
    sip_media *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    audio_codec_start(&m->codec);
    m->first_timestamp = rand_u32();
    m->heard_at = monotonic_seconds();
    int trouble =
        rtp_listen(&m->socket, IPPROTO_UDP, local, FIRST_PORT, LAST_PORT, false, receive, NULL, user);
    trouble = trouble ? trouble : sdp_session_alloc(&m->session, local);
    trouble = trouble
                  ? trouble
                  : sdp_media_add(&m->audio, m->session, "audio", sa_port(rtp_local(m->socket)), "RTP/AVP");
    trouble = trouble ? trouble : add_formats(m, prefers_wideband);
    trouble = trouble ? trouble : sdp_media_set_lattr(m->audio, true, "ptime", "20");
    if (!trouble)
        return m;
    error_set(error, "cannot open a port for the call's sound: %s", strerror(trouble));
    sip_media_stop(m);
    sip_media_free(m);
    return NULL;
}

int sip_media_describe(sip_media *m, bool offer, struct mbuf **description)
{
    return sdp_encode(description, m->session, offer);
}

bool sip_media_agree(sip_media *m, const struct sip_msg *message, bool offer, bool trusted)
{
    const struct sdp_format *format =
        sdp_decode(m->session, message->mb, offer) == 0 ? sdp_media_rformat(m->audio, NULL) : NULL;
    if (!format || !audio_codec_has(format->pt))
        return false;
    m->type = (uint8_t)format->pt;
    if (m->latched && sa_cmp(&m->described, sdp_media_raddr(m->audio), SA_ALL))
        return true;
    m->described = *sdp_media_raddr(m->audio);
    m->signalled = message->src;
    m->is_trusted = trusted;
    m->latched = FIT_NONE;
    sa_init(&m->target, AF_UNSPEC);
    if (trusted || sa_cmp(&m->described, &m->signalled, SA_ADDR))
        m->target = m->described;
    return true;
}

/* The ranges of RFC 1918, and that of RFC 6598 for a carrier's own routers. */
static bool is_private(const struct sa *address)
{
    const uint32_t ip = sa_af(address) == AF_INET ? sa_in(address) : 0;
    return ip >> 24 == 10 || ip >> 20 == 0xAC1 || ip >> 16 == 0xC0A8 || ip >> 22 == 0x191;
}

/* A router changes the port, and puts the address that the far end signals from in the place of the one that
 * it describes. If a proxy stands between as well, nothing tells that address. */
static source_fit fit_of(const sip_media *m, const struct sa *from)
{
    if (!sa_isset(&m->described, SA_PORT))
        return FIT_NONE;
    if (sa_cmp(from, &m->described, SA_ALL))
        return FIT_EXACT;
    if (sa_cmp(from, &m->described, SA_ADDR) || sa_cmp(from, &m->signalled, SA_ADDR))
        return FIT_ADDRESS;
    return m->is_trusted && is_private(&m->described) ? FIT_UNKNOWABLE : FIT_NONE;
}

/* Symmetric RTP (RFC 4961): sound goes back to where it comes from. The first source keeps the call, unless
 * one fits better, or the same stream goes on from another port of its address. */
static bool latch(sip_media *m, const struct sa *from, const struct rtp_header *header)
{
    if (m->latched && sa_cmp(from, &m->target, SA_ALL))
        return true;
    const source_fit fit = fit_of(m, from);
    const bool has_moved = m->latched && header->ssrc == m->latched_ssrc &&
                           sa_cmp(from, &m->target, SA_ADDR) && sip_media_silent_seconds(m) > MOVED_SECONDS;
    if (!audio_codec_has(header->pt) || (fit <= m->latched && !has_moved))
        return false;
    m->target = *from;
    m->latched = fit;
    return true;
}

void sip_media_receive(sip_media *m, const struct sa *from, const struct rtp_header *header,
                       struct mbuf *payload)
{
    if (!latch(m, from, header))
        return;
    m->latched_ssrc = header->ssrc;
    m->heard_at = monotonic_seconds();
    const uint8_t *bytes = mbuf_buf(payload);
    size_t count = mbuf_get_left(payload);
    count -= header->pad && count ? min_size(bytes[count - 1], count) : 0;
    if (!audio_codec_has(header->pt) || !count || count > MOST_PACKET)
        return;
    rtp_code samples[MOST_PACKET];
    for (size_t i = 0; i < count; i++)
        samples[i] = (rtp_code){.has_come = true, .type = header->pt, .byte = bytes[i]};
    jitter_buffer_put(&m->heard, header->ssrc, header->ts, samples, count, m->heard_at);
}

static void send_packet(sip_media *m)
{
    uint8_t bytes[PACKET];
    for (int i = 0; i < PACKET; i++) {
        float pair[2];
        for (int k = 0; k < 2; k++)
            pair[k] = m->head < m->tail ? m->queue[m->head++ % QUEUE] : 0;
        bytes[i] = audio_codec_encode(&m->codec, m->type, pair);
    }
    struct mbuf *packet = sa_isset(&m->target, SA_ALL) && sdp_media_dir(m->audio) & SDP_SENDONLY
                              ? mbuf_alloc(RTP_HEADER_SIZE + PACKET)
                              : NULL;
    if (!packet)
        return;
    packet->pos = packet->end = RTP_HEADER_SIZE;
    mbuf_write_mem(packet, bytes, PACKET);
    packet->pos = RTP_HEADER_SIZE;
    rtp_send(m->socket, &m->target, false, !m->packets, m->type,
             m->first_timestamp + (uint32_t)(m->packets * PACKET), packet);
    mem_deref(packet);
}

void sip_media_send(sip_media *m)
{
    const double now = monotonic_seconds();
    if (!m->packets)
        m->started_at = m->heard_at = now;
    for (; (double)(m->packets * PACKET) <= (now - m->started_at) * G711_RATE_HZ; m->packets++)
        send_packet(m);
}

bool sip_media_is_wideband(const sip_media *m)
{
    return m->type == RTP_G722;
}

double sip_media_silent_seconds(const sip_media *m)
{
    return monotonic_seconds() - m->heard_at;
}

void sip_media_stop(sip_media *m)
{
    m->socket = mem_deref(m->socket);
    m->session = mem_deref(m->session);
}

size_t sip_media_read(sip_media *m, float *samples, size_t count)
{
    rtp_code codes[MOST_PACKET];
    const size_t ticks = jitter_buffer_get(&m->heard, codes, min_size(count / 2, MOST_PACKET),
                                           monotonic_seconds(), !m->socket);
    for (size_t i = 0; i < ticks; i++)
        audio_codec_decode(&m->codec, codes[i], samples + 2 * i);
    return 2 * ticks;
}

size_t sip_media_write(sip_media *m, const float *samples, size_t count, double *queued_s)
{
    count = min_size(count, QUEUE - (m->tail - m->head));
    for (size_t i = 0; i < count; i++)
        m->queue[m->tail++ % QUEUE] = samples[i];
    *queued_s = (double)(m->tail - m->head) / WIDEBAND_HZ;
    return count;
}

void sip_media_free(sip_media *m)
{
    free(m);
}
