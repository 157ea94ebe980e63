/* What the files of the agent share. Its thread holds the lock in every handler of libre's. */
#ifndef HOST_SIP_ENGINE_H
#define HOST_SIP_ENGINE_H

#include <pthread.h>

#include "host/sip/agent.h"
#include "host/sip/media.h"

#define SIP_CONTACT "stillphone"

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
    struct sip_lsnr *listener;
    struct sipreg *registration;
    struct sipsess *session;
    struct tmr timer;
    int password_given; /* times, for the registration under way */
    bool incoming;
    double ends_at; /* the ringing, or an incoming call */
};

/* calls.c */
void sip_calls_take(const struct sip_msg *invite, void *agent);
/* Does what has been asked, sends sound, and keeps the time limits. */
void sip_calls_work(sip_agent *a);
/* Gives the outcome of a refusal, or of a request that came to nothing, and words for it. */
sip_outcome sip_outcome_of(int trouble, const struct sip_msg *reply, const char *peer, still_error *words);
int sip_give_password(char **user, char **password, const char *realm, void *agent);
/* Sets the route by which to reach that address, and returns how many that is: 0 or 1. */
unsigned sip_route_to(const sip_agent *a, const char *address, char route[SIP_TEXT + 16]);

#endif
