#include "unit/cli/telephone.h"

#include "unit/cli/cli.h"

#define RING_SECONDS 60.0
#define LIMIT_SECONDS 600.0 /* the longest picture is SSTV's, of seven minutes */

bool telephone_is_wanted(const options *o)
{
    return o->call || o->answer || o->sip_account;
}

bool telephone_check(const options *o, const char *file, still_error *error)
{
    if ((o->listen || o->call_limit_s > 0) && !o->answer)
        return FAIL(error, "--listen and --call-limit go with --answer");
    return !telephone_is_wanted(o) ||
           !(file || o->device || o->input_device || o->serial || o->demo || o->ptt || o->vox_s > 0) ||
           FAIL(error, "a SIP call is a line of its own, and does not go with a sound file, a card, a serial "
                       "port or a radio");
}

exit_status telephone_exit_status(sip_outcome outcome)
{
    static const exit_status statuses[] = {[SIP_FINE] = EXIT_DONE,
                                           [SIP_FAILED] = EXIT_FAILED,
                                           [SIP_BUSY] = EXIT_BUSY,
                                           [SIP_NO_ANSWER] = EXIT_NO_ANSWER,
                                           [SIP_WRONG_PASSWORD] = EXIT_WRONG_PASSWORD,
                                           [SIP_HUNG_UP] = EXIT_HUNG_UP};
    return statuses[outcome];
}

sip_agent *telephone_open(const options *o, telephone_use use, exit_status *status)
{
    still_error error;
    char towards[SIP_TEXT];
    sip_options how = {.answers = o->answer,
                       .dials = use != TELEPHONE_ANSWERS,
                       .prefers_wideband = use == TELEPHONE_DIALS_WIDEBAND,
                       .listen = o->listen,
                       .towards = o->call ? towards : NULL,
                       .ring_s = o->call && o->timeout_s > 0 ? o->timeout_s : RING_SECONDS,
                       .limit_s = o->call_limit_s > 0 ? o->call_limit_s : LIMIT_SECONDS};
    bool exposed = false;
    if (o->sip_account && !sip_account_load(&how.account, o->sip_account, &exposed, &error)) {
        *status = failed(&error);
        return NULL;
    }
    if (exposed)
        warn("%s: other users can read the password; chmod 600 keeps it from them", o->sip_account);
    if (o->call && !sip_address_of(o->call, &how.account, towards, &error)) {
        *status = misused("--call: %s", error.text);
        return NULL;
    }
    sip_outcome outcome;
    sip_agent *agent = sip_agent_open(&how, interruption, &outcome, &error);
    if (!agent) {
        warn("%s", error.text);
        *status = telephone_exit_status(outcome);
    }
    return agent;
}
