#include "host/sip/media.h"

#include <stdlib.h>

#include "codec/g711.h"
#include "host/sip/jitter_buffer.h"
#include "host/system.h"
#include "line/dsp.h"

enum { PCMU = 0, PCMA = 8 }; /* payload types, RFC 3551 */
enum {
    PACKET = G711_RATE_HZ / 50,
    MOST_PACKET = G711_RATE_HZ / 5,
    QUEUE = 1 << 14,
    FIRST_PORT = 16384,
    LAST_PORT = 32767
};

struct sip_media {
    struct rtp_sock *socket; /* NULL once it has been stopped */
    struct sdp_session *session;
    struct sdp_media *audio;
    struct sa described, signalled; /* where the far end says its sound is; where it said that from */
    struct sa target;               /* unset while nothing is to be sent */
    uint8_t type;
    uint32_t first_timestamp;
    uint64_t packets;
    double started_at, heard_at;
    size_t head, tail;
    float queue[QUEUE];
    jitter_buffer heard;
};

sip_media *sip_media_open(const struct sa *local, rtp_recv_h *receive, void *user, still_error *error)
{
    sip_media *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    m->first_timestamp = rand_u32();
    m->heard_at = monotonic_seconds();
    int trouble =
        rtp_listen(&m->socket, IPPROTO_UDP, local, FIRST_PORT, LAST_PORT, false, receive, NULL, user);
    trouble = trouble ? trouble : sdp_session_alloc(&m->session, local);
    trouble = trouble
                  ? trouble
                  : sdp_media_add(&m->audio, m->session, "audio", sa_port(rtp_local(m->socket)), "RTP/AVP");
    for (int a_law = 0; a_law < 2 && !trouble; a_law++)
        trouble = sdp_format_add(NULL, m->audio, false, a_law ? "8" : "0", a_law ? "PCMA" : "PCMU",
                                 G711_RATE_HZ, 1, NULL, NULL, NULL, false, NULL);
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
    if (!format || (format->pt != PCMU && format->pt != PCMA))
        return false;
    m->type = (uint8_t)format->pt;
    m->described = *sdp_media_raddr(m->audio);
    m->signalled = message->src;
    sa_init(&m->target, AF_UNSPEC);
    if (trusted || sa_cmp(&m->described, &m->signalled, SA_ADDR))
        m->target = m->described;
    return true;
}

/* A far end with several addresses may describe one and use the one that it signals from. */
void sip_media_receive(sip_media *m, const struct sa *from, const struct rtp_header *header,
                       struct mbuf *payload)
{
    if (!sa_isset(&m->described, SA_PORT) || sa_port(from) != sa_port(&m->described) ||
        !(sa_cmp(from, &m->described, SA_ADDR) || sa_cmp(from, &m->signalled, SA_ADDR)))
        return;
    m->target = *from;
    m->heard_at = monotonic_seconds();
    const uint8_t *bytes = mbuf_buf(payload);
    size_t count = mbuf_get_left(payload);
    count -= header->pad && count ? min_size(bytes[count - 1], count) : 0;
    if ((header->pt != PCMU && header->pt != PCMA) || !count || count > MOST_PACKET)
        return;
    float samples[MOST_PACKET];
    for (size_t i = 0; i < count; i++)
        samples[i] = g711_decode(bytes[i], header->pt == PCMA);
    jitter_buffer_put(&m->heard, header->ssrc, header->ts, samples, count, m->heard_at);
}

static void send_packet(sip_media *m)
{
    uint8_t bytes[PACKET];
    for (int i = 0; i < PACKET; i++)
        bytes[i] = g711_encode(m->head < m->tail ? m->queue[m->head++ % QUEUE] : 0, m->type == PCMA);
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
    m->started_at = m->packets ? m->started_at : now;
    for (; (double)(m->packets * PACKET) <= (now - m->started_at) * G711_RATE_HZ; m->packets++)
        send_packet(m);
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
    return jitter_buffer_get(&m->heard, samples, count, monotonic_seconds(), !m->socket);
}

size_t sip_media_write(sip_media *m, const float *samples, size_t count, double *queued_s)
{
    count = min_size(count, QUEUE - (m->tail - m->head));
    for (size_t i = 0; i < count; i++)
        m->queue[m->tail++ % QUEUE] = samples[i];
    *queued_s = (double)(m->tail - m->head) / G711_RATE_HZ;
    return count;
}

void sip_media_free(sip_media *m)
{
    free(m);
}
