/* The agent's calls, from the first ring to the hang-up. */
#include "host/sip/engine.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_REDIRECTIONS = 3 };
#define ACK_SECONDS 4.0     /* for a caller to acknowledge the answer, which goes out four times in that */
#define SILENT_SECONDS 60.0 /* with no packet, after which a caller may no longer keep the line */

static void copy_printable(char *to, size_t size, const struct pl *from)
{
    size_t length = 0;
    for (; length + 1 < size && length < from->l; length++)
        to[length] = (char)(from->p[length] >= ' ' && from->p[length] < 0x7F ? from->p[length] : '?');
    to[length] = 0;
}

/* The codes are those of RFC 3261. */
static sip_outcome classify(int trouble, int code)
{
    if (code == 486 || code == 600 || code == 603)
        return SIP_BUSY;
    if (code == 408 || code == 480 || code == 487 || trouble == ETIMEDOUT)
        return SIP_NO_ANSWER;
    if (trouble == ENOSYS)
        return SIP_FAILED;
    if (code == 401 || code == 403 || code == 407 || trouble == EAUTH)
        return SIP_WRONG_PASSWORD;
    return trouble == ECONNRESET ? SIP_HUNG_UP : SIP_FAILED;
}

static const char *words_for(int trouble)
{
    switch (trouble) {
    case EDESTADDRREQ:
        return "no such host";
    case EPROTO:
        return "it takes neither G.711 nor G.722";
    case ENOSYS:
        return "it takes no MD5 digest, and that is the only kind that stillphone has";
    case EINVAL:
    case ENETUNREACH:
        return "there is no route from the address that this end is on";
    default:
        return strerror(trouble);
    }
}

sip_outcome sip_outcome_of(int trouble, const struct sip_msg *reply, const char *peer, still_error *words)
{
    const int code = reply && !reply->req ? reply->scode : 0;
    const sip_outcome outcome = classify(trouble, code);
    static const char *const phrases[] = {
        [SIP_FAILED] = "cannot be reached",
        [SIP_BUSY] = "is busy",
        [SIP_NO_ANSWER] = "did not answer",
        [SIP_WRONG_PASSWORD] = "refused us: the user name or password is wrong, or may not call there",
        [SIP_HUNG_UP] = "hung up"};
    error_set(words, "%s %s", peer, code == 603 ? "declined the call" : phrases[outcome]);
    char reason[60];
    if (code >= 300 && trouble != ENOSYS) {
        copy_printable(reason, sizeof reason, &reply->reason);
        error_add(words, " (%d %s)", code, reason);
    } else if (outcome == SIP_FAILED) {
        error_add(words, " (%s)", words_for(trouble));
    }
    return outcome;
}

int sip_give_password(char **user, char **password, const char *realm, void *agent)
{
    const sip_account *account = &((const sip_agent *)agent)->options.account;
    (void)realm;
    const int trouble = str_dup(user, account->user);
    return trouble ? trouble : str_dup(password, account->password);
}

static int give_no_password(char **user, char **password, const char *realm, void *agent)
{
    (void)user;
    (void)password;
    (void)realm;
    (void)agent;
    return EAUTH;
}

/* libre asks only the DNS, which does not know localhost. */
unsigned sip_route_to(const sip_agent *a, const char *address, char route[SIP_TEXT + 16])
{
    const char *proxy = a->options.account.proxy, *host = *proxy ? proxy : sip_host_of(address);
    const size_t length = strlen("localhost");
    const bool local = strncasecmp(host, "localhost", length) == 0 && (!host[length] || host[length] == ':');
    snprintf(route, SIP_TEXT + 16, "sip:%s%s", local ? "127.0.0.1" : "", local ? host + length : host);
    return *proxy || local;
}

static void end_call(sip_agent *a, sip_outcome outcome)
{
    a->probe = mem_deref(a->probe);
    a->status.is_in_doubt = false;
    a->session = mem_deref(a->session); /* This sends BYE or CANCEL, where one is due. */
    if (a->media)
        sip_media_stop(a->media);
    a->status.state = SIP_IDLE;
    a->status.outcome = outcome;
}

static void on_closed(int trouble, const struct sip_msg *reply, void *agent)
{
    sip_agent *a = agent;
    end_call(a, sip_outcome_of(trouble, reply, a->status.peer, &a->status.words));
    a->redirected_to[strcspn(a->redirected_to, ";?")] = 0;
    if (reply && reply->scode / 100 == 3 && a->redirections++ < MOST_REDIRECTIONS &&
        sip_address_of(a->redirected_to, &a->options.account, a->to_dial, NULL))
        a->status.state = SIP_CALLING;
    else
        a->to_dial[0] = a->redirected_to[0] = 0;
}

static void on_packet(const struct sa *from, const struct rtp_header *header, struct mbuf *payload,
                      void *agent)
{
    sip_media_receive(((sip_agent *)agent)->media, from, header, payload);
}

static bool is_trusted(const sip_agent *a, const struct sip_msg *message)
{
    return !a->incoming || sa_cmp(&message->src, &a->provider, SA_ADDR);
}

int sip_calls_consider_offer(struct mbuf **description, const struct sip_msg *request, void *agent)
{
    sip_agent *a = agent;
    const bool offered = mbuf_get_left(request->mb) > 0;
    return offered && !sip_media_agree(a->media, request, true, is_trusted(a, request))
               ? EPROTO
               : sip_media_describe(a->media, !offered, description);
}

static int on_answer(const struct sip_msg *message, void *agent)
{
    sip_agent *a = agent;
    return sip_media_agree(a->media, message, false, is_trusted(a, message)) ? 0 : EPROTO;
}

static void on_established(const struct sip_msg *message, void *agent)
{
    sip_agent *a = agent;
    a->signalled = message->src;
    a->answered_at = -INFINITY;
    a->status.state = SIP_CONNECTED;
    a->status.calls++;
    a->status.wideband = sip_media_is_wideband(a->media);
    a->ends_at = a->incoming ? a->ends_at : INFINITY;
}

static bool begin_call(sip_agent *a, bool incoming)
{
    sip_media_free(a->media);
    a->incoming = incoming;
    a->ends_at = monotonic_seconds() + (incoming ? a->options.limit_s : a->options.ring_s);
    a->status.state = SIP_CALLING;
    if (!(a->media = sip_media_open(&a->local, a->options.prefers_wideband, on_packet, a, &a->status.words)))
        end_call(a, SIP_FAILED);
    return a->media != NULL;
}

void sip_calls_take(const struct sip_msg *invite, void *agent)
{
    sip_agent *a = agent;
    const bool welcome =
        a->options.listen || !*a->options.account.address || sa_cmp(&invite->src, &a->provider, SA_ADDR);
    if (!a->options.answers || !welcome) {
        sip_reply(a->sip, invite, 403, "Forbidden");
        return;
    }
    if (a->status.state != SIP_IDLE || a->closing || !begin_call(a, true)) {
        sip_treply(NULL, a->sip, invite, 486, "Busy Here");
        return;
    }
    copy_printable(a->status.peer, sizeof a->status.peer, &invite->from.auri);
    struct mbuf *description = NULL;
    int trouble = sip_calls_consider_offer(&description, invite, a);
    if (trouble)
        sip_treply(NULL, a->sip, invite, 488, "Not Acceptable Here");
    else
        trouble = sipsess_accept(&a->session, a->sessions, invite, 200, "OK", SIP_CONTACT, SIP_SDP,
                                 description, give_no_password, a, false, sip_calls_consider_offer, on_answer,
                                 on_established, NULL, NULL, on_closed, a, SIP_ALLOW);
    mem_deref(description);
    if (trouble)
        on_closed(trouble, NULL, a);
}

/* A digest of the password is given to the provider alone. After a redirection, the provider must have sent
 * it and be its goal: a proxy would pass a stranger's challenge on. */
static void dial(sip_agent *a, const char *address)
{
    const sip_account *account = &a->options.account;
    const bool is_providers =
        *account->address && strcasecmp(sip_host_of(address), sip_host_of(account->address)) == 0;
    const bool is_redirected = *a->redirected_to;
    a->gives_password = is_redirected ? a->gives_password && is_providers : is_providers || *account->proxy;
    a->redirections = is_redirected ? a->redirections : 0;
    a->redirected_to[0] = 0;
    char route[SIP_TEXT + 16], from[SIP_TEXT];
    re_snprintf(from, sizeof from, "sip:" SIP_CONTACT "@%J", &a->local);
    if (!begin_call(a, false))
        return;
    struct mbuf *description = NULL;
    int trouble = sip_media_describe(a->media, true, &description);
    if (!trouble)
        trouble = sipsess_connect(
            &a->session, a->sessions, address, NULL, *account->address ? account->address : from, SIP_CONTACT,
            (const char *[]){route}, sip_route_to(a, address, route), SIP_SDP, description,
            a->gives_password ? sip_give_password : give_no_password, a, false, sip_calls_consider_offer,
            on_answer, NULL, on_established, NULL, NULL, on_closed, a, SIP_ALLOW);
    mem_deref(description);
    if (trouble)
        on_closed(trouble, NULL, a);
}

void sip_calls_work(sip_agent *a)
{
    sip_status *s = &a->status;
    if (*a->to_dial) {
        memcpy(s->peer, a->to_dial, sizeof s->peer);
        a->to_dial[0] = 0;
        dial(a, s->peer);
    }
    if (s->state == SIP_CONNECTED)
        sip_media_send(a->media);
    const bool overdue = monotonic_seconds() > a->ends_at;
    if (s->state != SIP_IDLE && (a->hanging_up || a->closing)) {
        error_set(&s->words, "the call with %s has ended", s->peer);
        end_call(a, SIP_FINE);
    } else if (s->state != SIP_IDLE && overdue && !a->incoming) {
        on_closed(ETIMEDOUT, NULL, a);
    } else if (s->state == SIP_CALLING && a->incoming && sip_media_silent_seconds(a->media) > ACK_SECONDS) {
        error_set(&s->words, "%s gave up before the call was answered", s->peer);
        end_call(a, SIP_HUNG_UP);
    } else if (s->state == SIP_CONNECTED && sip_far_end_has_gone(a)) {
        error_set(&s->words, "%s went away without hanging up", s->peer);
        end_call(a, SIP_HUNG_UP);
    } else if (s->state != SIP_IDLE && a->incoming &&
               (overdue || sip_media_silent_seconds(a->media) > SILENT_SECONDS)) {
        error_set(&s->words, "the call from %s was ended, as %s", s->peer,
                  overdue ? "its time was up" : "no sound came");
        end_call(a, SIP_FAILED);
    }
    a->hanging_up = false;
}
