/* Finds out whether the far end of a silent call is still there, by asking it OPTIONS. */
#include "host/sip/engine.h"

#define SUSPECT_SECONDS 3.0 /* with no sound, after which the far end is asked whether it is still there */
#define GONE_SECONDS 12.0   /* with no answer to that, in which it has been asked six times */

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
                                              0, NULL, NULL, on_probed, a, SIP_NO_BODY) == 0;
    }
    return a->status.is_in_doubt && now > a->probed_at + GONE_SECONDS;
}
