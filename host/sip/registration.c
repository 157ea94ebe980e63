/* Registering with a provider, and keeping the way from it open. */
#include "host/sip/engine.h"

#include <errno.h>
#include <stdio.h>

enum { REGISTRATION_SECONDS = 60 }; /* A provider may ask for more. */
#define KEEP_ALIVE_SECONDS 15.0     /* Linux, and so most routers, forget a UDP mapping after 30 s. */

/* libre would offer a refused password again and again, and some providers lock an account for that. */
static int give_password_unless_refused(char **user, char **password, const char *realm, void *agent)
{
    sip_agent *a = agent;
    return a->is_password_refused ? EAUTH : sip_give_password(user, password, realm, a);
}

static void on_registered(int trouble, const struct sip_msg *reply, void *agent)
{
    sip_agent *a = agent;
    sip_status *s = &a->status;
    const bool is_done = !trouble && reply->scode < 300;
    const bool matters = a->options.answers || a->is_password_refused;
    a->ready = true;
    a->was_challenged = a->is_password_refused = false;
    s->registration = SIP_FINE;
    s->trouble.text[0] = 0;
    if (is_done)
        a->provider = reply->src;
    if (is_done || !matters)
        return;
    const sip_outcome outcome =
        sip_outcome_of(trouble, reply, sip_host_of(a->options.account.address), &s->trouble);
    s->registration = outcome == SIP_WRONG_PASSWORD ? outcome : SIP_FAILED;
    error_name(&s->trouble, "registering");
}

void sip_registration_start(sip_agent *a)
{
    const char *address = a->options.account.address;
    char registrar[SIP_TEXT + 4], route[SIP_TEXT + 16];
    snprintf(registrar, sizeof registrar, "sip:%s", sip_host_of(address));
    const int trouble =
        sipreg_register(&a->registration, a->sip, registrar, address, NULL, address, REGISTRATION_SECONDS,
                        SIP_CONTACT, (const char *[]){route}, sip_route_to(a, address, route), 0,
                        give_password_unless_refused, a, false, on_registered, a, NULL, SIP_ALLOW);
    if (trouble)
        on_registered(trouble, NULL, a);
}

/* Two empty lines are the usual ping, which a server passes over. The far end of a call gets them too, or its
 * BYE would not come through. */
void sip_keep_alive(sip_agent *a)
{
    if (monotonic_seconds() < a->pinged_at + KEEP_ALIVE_SECONDS)
        return;
    a->pinged_at = monotonic_seconds();
    if (sa_isset(&a->provider, SA_ALL))
        sip_send_text(a, &a->provider, "\r\n\r\n");
    if (a->status.state == SIP_CONNECTED && !sa_cmp(&a->signalled, &a->provider, SA_ALL))
        sip_send_text(a, &a->signalled, "\r\n\r\n");
}
