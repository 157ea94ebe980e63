/* Looks at each packet before libre does, since libre has no setting for these three things:
 * - It gives up at a challenge that it cannot answer, even if one for MD5 stands beside it (RFC 8760).
 * - It follows a redirection with the digest of the password still attached.
 * - It prints on the terminal of whatever it cannot parse.
 * A header is hidden from it by changing the first letter of its name. */
#include "host/sip/engine.h"

#include <string.h>

enum { HIGHEST_STUN_BYTE = 3 }; /* that a packet begins with, by RFC 7983 */

typedef struct {
    struct mbuf *packet;
    bool has_md5, is_stale;
} challenges;

static void hide(struct mbuf *packet, const struct sip_hdr *header)
{
    packet->buf[(const uint8_t *)header->name.p - packet->buf] = 'Z';
}

static bool is_md5(const struct sip_hdr *header, struct httpauth_digest_chall *challenge)
{
    return httpauth_digest_challenge_decode(challenge, &header->val) == 0 &&
           (!pl_isset(&challenge->algorithm) || pl_strcasecmp(&challenge->algorithm, "MD5") == 0);
}

static bool note_challenge(const struct sip_hdr *header, const struct sip_msg *reply, void *user)
{
    challenges *all = user;
    struct httpauth_digest_chall challenge;
    (void)reply;
    if (is_md5(header, &challenge)) {
        all->has_md5 = true;
        all->is_stale |= pl_strcasecmp(&challenge.stale, "true") == 0;
    }
    return false;
}

static bool hide_other_challenge(const struct sip_hdr *header, const struct sip_msg *reply, void *user)
{
    const challenges *all = user;
    (void)reply;
    if (all->has_md5 && !is_md5(header, &(struct httpauth_digest_chall){0}))
        hide(all->packet, header);
    return false;
}

/* A challenge to the very request that answered one means that the password is wrong, unless it is stale. */
static void note_registering_challenge(sip_agent *a, uint32_t sequence, bool is_stale)
{
    if (a->was_challenged && sequence == a->challenged_sequence)
        return;
    a->is_password_refused = a->was_challenged && sequence == a->challenged_sequence + 1 && !is_stale;
    a->was_challenged = true;
    a->challenged_sequence = sequence;
}

static void screen_challenges(sip_agent *a, const struct sip_msg *reply, struct mbuf *packet)
{
    const enum sip_hdrid id = reply->scode == 401 ? SIP_HDR_WWW_AUTHENTICATE : SIP_HDR_PROXY_AUTHENTICATE;
    challenges all = {.packet = packet};
    sip_msg_hdr_apply(reply, true, id, note_challenge, &all);
    sip_msg_hdr_apply(reply, true, id, hide_other_challenge, &all);
    if (pl_strcmp(&reply->cseq.met, "REGISTER") == 0)
        note_registering_challenge(a, reply->cseq.num, all.is_stale);
}

static bool hide_contact(const struct sip_hdr *header, const struct sip_msg *reply, void *packet)
{
    (void)reply;
    hide(packet, header);
    return false;
}

/* With no Contact, libre ends the call. The agent then dials anew. */
static void screen_redirection(sip_agent *a, const struct sip_msg *reply, struct mbuf *packet)
{
    const struct sip_hdr *contact = sip_msg_hdr(reply, SIP_HDR_CONTACT);
    struct sip_addr address;
    if (contact && sip_addr_decode(&address, &contact->val) == 0 && a->session &&
        pl_strcmp(&reply->callid, sip_dialog_callid(sipsess_dialog(a->session))) == 0)
        pl_strcpy(&address.auri, a->redirected_to, sizeof a->redirected_to);
    sip_msg_hdr_apply(reply, true, SIP_HDR_CONTACT, hide_contact, packet);
}

/* True drops the packet. */
static bool on_packet(struct sa *from, struct mbuf *packet, void *agent)
{
    const size_t start = packet->pos;
    struct sip_msg *message = NULL;
    (void)from;
    if (mbuf_get_left(packet) && *mbuf_buf(packet) <= HIGHEST_STUN_BYTE)
        return true;
    if (sip_msg_decode(&message, packet) != 0)
        return true;
    if (!message->req && (message->scode == 401 || message->scode == 407))
        screen_challenges(agent, message, packet);
    if (!message->req && message->scode / 100 == 3 && pl_strcmp(&message->cseq.met, "INVITE") == 0)
        screen_redirection(agent, message, packet);
    mem_deref(message);
    packet->pos = start;
    return false;
}

/* An answer to nothing that was asked ends here too, as libre would print it. */
static bool on_stray_reply(const struct sip_msg *reply, void *agent)
{
    sip_agent *a = agent;
    if (!a->screen)
        udp_register_helper(&a->screen, reply->sock, 0, NULL, on_packet, a);
    return true;
}

/* libre shows its socket only in a message that has come on it. So the agent sends itself one. */
int sip_screen_start(sip_agent *a)
{
    const int trouble = sip_listen(&a->stray_listener, a->sip, false, on_stray_reply, a);
    return trouble ? trouble
                   : sip_send_text(a, &a->local,
                                   "SIP/2.0 100 Trying\r\nVia: SIP/2.0/UDP stillphone;branch=z9hG4bK\r\n"
                                   "CSeq: 1 OPTIONS\r\n\r\n");
}

int sip_send_text(const sip_agent *a, const struct sa *to, const char *text)
{
    struct mbuf *packet = mbuf_alloc(strlen(text));
    int trouble = packet ? mbuf_write_str(packet, text) : ENOMEM;
    if (!trouble) {
        packet->pos = 0;
        trouble = sip_send(a->sip, NULL, SIP_TRANSP_UDP, to, packet);
    }
    mem_deref(packet);
    return trouble;
}
