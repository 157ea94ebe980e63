/* Answers the requests that neither begin nor end a call. */
#include "host/sip/engine.h"

#define CONTACT "Contact: <sip:" SIP_CONTACT "@%J>\r\n"

/* RFC 3311. Providers refresh a long call with it. */
static void answer_update(sip_agent *a, const struct sip_msg *request)
{
    struct mbuf *description = NULL;
    if (!mbuf_get_left(request->mb))
        sip_treplyf(NULL, NULL, a->sip, request, false, 200, "OK", CONTACT SIP_NO_BODY, &a->local);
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
        sip_replyf(a->sip, request, 200, "OK", SIP_ALLOW SIP_NO_BODY);
    else
        sip_replyf(a->sip, request, 405, "Method Not Allowed", SIP_ALLOW SIP_NO_BODY);
    return true;
}
