/* A SIP telephone with one line, on libre: it registers, dials and answers, over UDP. It runs in a thread of
 * its own, and any thread may make these calls. A call can do nothing but carry sound: no transfers, no
 * messages. */
#ifndef HOST_SIP_AGENT_H
#define HOST_SIP_AGENT_H

#include "host/sip/account.h"
#include "host/system.h"

typedef struct sip_agent sip_agent;

typedef struct {
    sip_account account;
    bool answers, dials;
    /* It asks for G.722 before G.711. That has twice the band, but too much noise for the quickest packets.
     */
    bool prefers_wideband;
    /* ADDRESS[:PORT] on which anyone may call. With none, it uses the address that leads to the provider or
     * to `towards`, and takes calls from that provider alone; failing those, 127.0.0.1. */
    const char *listen, *towards;
    double ring_s, limit_s; /* for a call that it makes to be answered; for one that it takes to last */
} sip_options;

typedef enum { SIP_IDLE, SIP_CALLING, SIP_CONNECTED } sip_state;
typedef enum { SIP_FINE, SIP_FAILED, SIP_BUSY, SIP_NO_ANSWER, SIP_WRONG_PASSWORD, SIP_HUNG_UP } sip_outcome;

typedef struct {
    sip_state state;
    unsigned calls;      /* how many have been connected */
    bool wideband;       /* The latest has G.722. */
    bool is_in_doubt;    /* The far end has fallen silent, and has been asked whether it is still there. */
    char peer[SIP_TEXT]; /* printable */
    sip_outcome outcome; /* of the last call, once it is idle */
    still_error words;   /* the same */
    char address[64];    /* its own */
    sip_outcome registration;
    still_error trouble; /* with that */
} sip_status;

/* Waits until it has registered, if it has an account; one that takes no calls does without, unless its
 * password is refused. On failure, *outcome says of what kind. */
sip_agent *sip_agent_open(const sip_options *options, stopper stop, sip_outcome *outcome, still_error *error);
/* It does not wait. False if that is no address, or there is a call already. */
bool sip_agent_dial(sip_agent *a, const char *typed, still_error *error);
void sip_agent_hang_up(sip_agent *a);
sip_status sip_agent_status(sip_agent *a);
/* Sound is at WIDEBAND_HZ. Gives what is due of a call's, and 0 between calls. After a call's last sample it
 * gives -1, once. */
long sip_agent_read(sip_agent *a, float *samples, size_t count);
/* Returns how many it had room for. With no call, they are dropped. */
size_t sip_agent_write(sip_agent *a, const float *samples, size_t count, double *queued_s);
/* Hangs up, and unregisters. */
void sip_agent_close(sip_agent *a);

#endif
