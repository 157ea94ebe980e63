/* The requests that neither begin nor end a call: those that it answers, and the one that it asks. */
#include "host/sip/engine.h"

#define CONTACT "Contact: <sip:" SIP_CONTACT "@%J>\r\n"
#define NO_BODY "Content-Length: 0\r\n\r\n"
#define SUSPECT_SECONDS 3.0 /* with no sound, after which the far end is asked whether it is still there */
#define GONE_SECONDS 12.0   /* with no answer to that, in which it has been asked six times */

/* RFC 3311. Providers refresh a long call with it. */
static void answer_update(sip_agent *a, const struct sip_msg *request)
{
    struct mbuf *description = NULL;
    if (!mbuf_get_left(request->mb))
        sip_treplyf(NULL, NULL, a->sip, request, false, 200, "OK", CONTACT NO_BODY, &a->local);
    else if (sip_calls_consider_offer(&description, request, a) != 0)
        sip_treply(NULL, a->sip, request, 488, "Not Acceptable Here");
    else
        sip_treplyf(NULL, NULL, a->sip, request, false, 200, "OK",
                    CONTACT "Content-Type: " SIP_SDP "\r\nContent-Length: %zu\r\n\r\n%b", &a->local,
                    mbuf_get_left(description), mbuf_buf(description), mbuf_get_left(description));
    mem_deref(description);
}

static bool is_method(const struct sip_msg *request, const char *method)
{
    return pl_strcmp(&request->met, method) == 0;
}

/* Providers ask OPTIONS to see whether the telephone is still there, and tell of voicemail with NOTIFY. */
bool sip_requests_answer(const struct sip_msg *request, void *agent)
{
    sip_agent *a = agent;
    const bool is_in_call = a->session && sip_dialog_cmp(sipsess_dialog(a->session), request);
    const bool needs_call = pl_isset(&request->to.tag) || is_method(request, "UPDATE");
    if (is_method(request, "CANCEL") || (needs_call && !is_in_call))
        sip_reply(a->sip, request, 481, "Call/Transaction Does Not Exist");
    else if (is_method(request, "UPDATE"))
        answer_update(a, request);
    else if (is_method(request, "OPTIONS") || is_method(request, "NOTIFY"))
        sip_replyf(a->sip, request, 200, "OK", SIP_ALLOW NO_BODY);
    else
        sip_replyf(a->sip, request, 405, "Method Not Allowed", SIP_ALLOW NO_BODY);
    return true;
}

/* RFC 3261 has 481 and 408 end a dialog. Any other answer, even a refusal, comes from someone who is there.
 */
static void on_probed(int trouble, const struct sip_msg *reply, void *agent)
{
    sip_agent *a = agent;
    if (!trouble && reply->scode < 200)
        return;
    if (trouble || reply->scode == 481 || reply->scode == 408) {
        a->probed_at -= GONE_SECONDS;
    } else {
        a->status.is_in_doubt = false;
        a->answered_at = monotonic_seconds();
    }
}

/* Silence alone proves nothing: a telephone may send no packets while it is quiet or on hold. */
bool sip_far_end_has_gone(sip_agent *a)
{
    const double now = monotonic_seconds();
    if (sip_media_silent_seconds(a->media) < SUSPECT_SECONDS) {
        a->status.is_in_doubt = false;
    } else if (!a->status.is_in_doubt && !a->probe && now > a->answered_at + GONE_SECONDS) {
        a->probed_at = now;
        a->status.is_in_doubt = sip_drequestf(&a->probe, a->sip, true, "OPTIONS", sipsess_dialog(a->session),
                                              0, NULL, NULL, on_probed, a, NO_BODY) == 0;
    }
    return a->status.is_in_doubt && now > a->probed_at + GONE_SECONDS;
}
