/* What the files of the agent share. Its thread holds the lock in every handler of libre's. */
#ifndef HOST_SIP_ENGINE_H
#define HOST_SIP_ENGINE_H

#include <pthread.h>

#include "host/sip/agent.h"
#include "host/sip/media.h"

#define SIP_CONTACT "stillphone"
#define SIP_NO_BODY "Content-Length: 0\r\n\r\n"
#define SIP_SDP "application/sdp"
#define SIP_ALLOW "Allow: INVITE, ACK, CANCEL, BYE, OPTIONS, UPDATE, NOTIFY\r\n"

struct sip_agent {
    sip_options options;
    pthread_t thread;
    pthread_mutex_t lock; /* over all that follows */
    sip_status status;
    bool ready, closing, hanging_up;
    char to_dial[SIP_TEXT]; /* empty once it has been dialled */
    sip_media *media;       /* of the call, and after it until the next */
    unsigned calls_read;    /* to their end */
    /* The thread's own: */
    struct sa local, provider;
    struct dnsc *resolver;
    struct sip *sip;
    struct sipsess_sock *sessions;
    struct sip_lsnr *listener, *stray_listener;
    struct udp_helper *screen; /* NULL until the agent has heard itself */
    struct tmr timer;
    double started_at, pinged_at;
    /* Of the registration: */
    struct sipreg *registration;
    bool is_registering, was_challenged, is_password_refused;
    uint32_t challenged_sequence;
    /* Of the call: */
    struct sipsess *session;
    bool incoming, gives_password;
    struct sa signalled; /* from where it was answered, or made */
    double ends_at;      /* the ringing, or an incoming call */
    char redirected_to[SIP_TEXT];
    int redirections;
    struct sip_request *probe;
    double probed_at, answered_at;
};

/* screen.c */
int sip_screen_start(sip_agent *a);
/* Returns 0 or an errno. */
int sip_send_text(const sip_agent *a, const struct sa *to, const char *text);

/* registration.c */
void sip_registration_start(sip_agent *a);
void sip_keep_alive(sip_agent *a);

/* requests.c */
bool sip_requests_answer(const struct sip_msg *request, void *agent);

/* probe.c */
/* To be called again and again while a call is connected. */
bool sip_far_end_has_gone(sip_agent *a);

/* calls.c */
void sip_calls_take(const struct sip_msg *invite, void *agent);
/* Gives the answer to it. A request with no description asks for an offer, and its answer comes in the ACK.
 */
int sip_calls_consider_offer(struct mbuf **description, const struct sip_msg *request, void *agent);
/* Does what has been asked, sends sound, and keeps the time limits. */
void sip_calls_work(sip_agent *a);
/* Gives the outcome of a refusal, or of a request that came to nothing, and words for it. */
sip_outcome sip_outcome_of(int trouble, const struct sip_msg *reply, const char *peer, still_error *words);
int sip_give_password(char **user, char **password, const char *realm, void *agent);
/* Sets the route by which to reach that address, and returns how many that is: 0 or 1. */
unsigned sip_route_to(const sip_agent *a, const char *address, char route[SIP_TEXT + 16]);

#endif
