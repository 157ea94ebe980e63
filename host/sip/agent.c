/* The agent's thread, its address, and the calls that other threads make on it. */
#include "host/sip/engine.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEBUG_MODULE "stillphone"
#define DEBUG_LEVEL 0
#include <re_dbg.h>

enum {
    CALL_TICK_MS = 5,
    IDLE_TICK_MS = 40,
    CLOSING_MS = 1500, /* for the last BYE and REGISTER to be answered */
    TABLE_SIZE = 32,
};

#define REGISTERING_SECONDS 2.0 /* for which a caller waits. A trunk may never answer. */

/* Connecting a datagram socket sends nothing; it only has the kernel choose. */
static void find_address_towards(const char *place, struct sa *local)
{
    char host[256], port[8];
    struct addrinfo *found = NULL;
    sa_init(local, AF_UNSPEC);
    if (split_host_and_port(place, "", "5060", host, port) &&
        getaddrinfo(
            host, port,
            &(struct addrinfo){.ai_family = *place == '[' ? AF_INET6 : AF_INET, .ai_socktype = SOCK_DGRAM},
            &found) == 0) {
        const int fd = socket(found->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
        if (fd >= 0 && connect(fd, found->ai_addr, found->ai_addrlen) == 0)
            getsockname(fd, &local->u.sa, &local->len);
        if (fd >= 0)
            close(fd);
        freeaddrinfo(found);
    }
    if (!sa_isset(local, SA_ADDR)) /* the domain may have only SRV records */
        net_default_source_addr_get(AF_INET, local);
    sa_set_port(local, 0);
}

static bool choose_address(sip_agent *a, still_error *error)
{
    const sip_options *o = &a->options;
    char host[256], port[8];
    if (!o->listen && (*o->account.address || o->towards)) {
        const char *place = *o->account.proxy
                                ? o->account.proxy
                                : sip_host_of(*o->account.address ? o->account.address : o->towards);
        find_address_towards(place, &a->local);
        return sa_isset(&a->local, SA_ADDR) ||
               FAIL(error, "%s cannot be reached: there is no network", place);
    }
    return (split_host_and_port(o->listen ? o->listen : "", "127.0.0.1", "5060", host, port) &&
            sa_set_str(&a->local, host, (uint16_t)strtol(port, NULL, 10)) == 0 &&
            sa_isset(&a->local, SA_ADDR)) ||
           FAIL(error,
                "%.80s: --listen takes one of this computer's own addresses, such as 192.168.1.20:5060, as "
                "callers are told it",
                o->listen);
}

static void on_stopped(void *agent)
{
    (void)agent;
    re_cancel();
}

static void get_ready(sip_agent *a)
{
    const bool has_account = *a->options.account.address;
    const bool is_late = monotonic_seconds() > a->started_at + REGISTERING_SECONDS;
    if (!a->screen && is_late) {
        error_set(&a->status.trouble, "%s: nothing arrives there; see to the firewall", a->status.address);
        a->status.registration = SIP_FAILED;
        a->ready = true;
    }
    if (!a->screen)
        return;
    if (has_account && !a->is_registering)
        sip_registration_start(a);
    a->is_registering = has_account;
    a->ready |= !has_account || (is_late && !a->options.answers);
}

static void on_tick(void *agent)
{
    sip_agent *a = agent;
    if (!a->ready)
        get_ready(a);
    sip_keep_alive(a);
    sip_calls_work(a);
    if (!a->closing) {
        tmr_start(&a->timer, a->status.state == SIP_IDLE ? IDLE_TICK_MS : CALL_TICK_MS, on_tick, a);
        return;
    }
    a->registration = mem_deref(a->registration);
    tmr_start(&a->timer, CLOSING_MS, on_stopped, a);
    sip_close(a->sip, false);
}

/* libre's resolver opens ports on every address, so there is none unless a name may have to be looked up. */
static bool needs_resolver(const sip_agent *a)
{
    const sip_options *o = &a->options;
    return *o->account.address || o->towards || (o->dials && !sa_is_loopback(&a->local));
}

static bool start(sip_agent *a, still_error *error)
{
    struct sa servers[8];
    uint32_t count = COUNT(servers);
    char domain[64];
    if (!choose_address(a, error))
        return false;
    if (needs_resolver(a) && dns_srv_get(domain, sizeof domain, servers, &count) == 0)
        dnsc_alloc(&a->resolver, NULL, servers, count);
    int trouble = sip_alloc(&a->sip, a->resolver, TABLE_SIZE, TABLE_SIZE, TABLE_SIZE,
                            "stillphone/" STILL_VERSION, on_stopped, a);
    trouble = trouble ? trouble : sip_transp_add(a->sip, SIP_TRANSP_UDP, &a->local);
    trouble = trouble ? trouble
                      : sip_transp_laddr(a->sip, &a->local, SIP_TRANSP_UDP,
                                         &(struct sa){.u = a->local.u, .len = a->local.len});
    trouble = trouble ? trouble : sipsess_listen(&a->sessions, a->sip, TABLE_SIZE, sip_calls_take, a);
    trouble = trouble ? trouble : sip_listen(&a->listener, a->sip, true, sip_requests_answer, a);
    trouble = trouble ? trouble : sip_screen_start(a);
    re_snprintf(a->status.address, sizeof a->status.address, "%J", &a->local);
    if (trouble)
        return FAIL(error, "%s: %s%s", a->status.address, strerror(trouble),
                    trouble == EADDRINUSE ? "; choose another with --listen" : "");
    a->started_at = a->pinged_at = monotonic_seconds();
    return true;
}

static void discard_log(int level, const char *text, size_t length, void *user)
{
    (void)level;
    (void)text;
    (void)length;
    (void)user;
}

/* libre lets go of the lock only while it waits. */
static void *run(void *agent)
{
    sip_agent *a = agent;
    const bool begun = libre_init() == 0 && re_thread_init() == 0;
    dbg_init(DBG_EMERG, DBG_NONE);
    dbg_handler_set(discard_log, NULL);
    re_set_mutex(&a->lock);
    pthread_mutex_lock(&a->lock);
    const bool started =
        begun ? start(a, &a->status.trouble) : FAIL(&a->status.trouble, "libre could not be started");
    if (started) {
        tmr_start(&a->timer, 0, on_tick, a);
    } else {
        a->ready = true;
        a->status.registration = SIP_FAILED;
    }
    pthread_mutex_unlock(&a->lock);
    if (started)
        re_main(NULL);
    tmr_cancel(&a->timer);
    a->screen = mem_deref(a->screen); /* before its socket */
    if (a->sessions)
        sipsess_close_all(a->sessions);
    sip_close(a->sip, true);
    mem_deref(a->stray_listener);
    mem_deref(a->listener);
    mem_deref(a->sessions);
    mem_deref(a->sip);
    mem_deref(a->resolver);
    re_thread_close();
    libre_close();
    return NULL;
}

sip_agent *sip_agent_open(const sip_options *options, stopper stop, sip_outcome *outcome, still_error *error)
{
    sip_agent *a = allocate(1, sizeof *a, error);
    *outcome = SIP_FAILED;
    if (!a)
        return NULL;
    *a = (sip_agent){.options = *options, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (pthread_create(&a->thread, NULL, run, a) != 0) {
        error_set(error, "cannot start a thread");
        free(a);
        return NULL;
    }
    bool ready = false;
    while (!ready && !stop_asked(&stop)) {
        sleep_seconds(0.01);
        pthread_mutex_lock(&a->lock);
        ready = a->ready;
        pthread_mutex_unlock(&a->lock);
    }
    const sip_status status = sip_agent_status(a);
    if (ready && (*outcome = status.registration) == SIP_FINE)
        return a;
    error_set(error, "%s", ready ? status.trouble.text : "stopped before the provider had answered");
    sip_agent_close(a);
    return NULL;
}

bool sip_agent_dial(sip_agent *a, const char *typed, still_error *error)
{
    char address[SIP_TEXT];
    if (!sip_address_of(typed, &a->options.account, address, error))
        return false;
    pthread_mutex_lock(&a->lock);
    const bool idle = a->status.state == SIP_IDLE;
    if (idle) {
        a->status.state = SIP_CALLING;
        a->hanging_up = false;
        a->redirected_to[0] = 0;
        memcpy(a->to_dial, address, sizeof address);
        memcpy(a->status.peer, address, sizeof address);
    }
    pthread_mutex_unlock(&a->lock);
    return idle || FAIL(error, "there is a call already");
}

void sip_agent_hang_up(sip_agent *a)
{
    pthread_mutex_lock(&a->lock);
    a->hanging_up = a->status.state != SIP_IDLE;
    pthread_mutex_unlock(&a->lock);
}

sip_status sip_agent_status(sip_agent *a)
{
    pthread_mutex_lock(&a->lock);
    const sip_status status = a->status;
    pthread_mutex_unlock(&a->lock);
    return status;
}

long sip_agent_read(sip_agent *a, float *samples, size_t count)
{
    pthread_mutex_lock(&a->lock);
    const sip_state state = a->status.state;
    long got = a->media && state != SIP_CALLING ? (long)sip_media_read(a->media, samples, count) : 0;
    const unsigned calls_ended = state == SIP_CONNECTED ? a->status.calls - 1 : a->status.calls;
    if (!got && count && a->calls_read < calls_ended) {
        a->calls_read++;
        got = -1;
    }
    pthread_mutex_unlock(&a->lock);
    return got;
}

size_t sip_agent_write(sip_agent *a, const float *samples, size_t count, double *queued_s)
{
    pthread_mutex_lock(&a->lock);
    *queued_s = 0;
    if (a->status.state == SIP_CONNECTED)
        count = sip_media_write(a->media, samples, count, queued_s);
    pthread_mutex_unlock(&a->lock);
    return count;
}

void sip_agent_close(sip_agent *a)
{
    if (!a)
        return;
    pthread_mutex_lock(&a->lock);
    a->closing = true;
    pthread_mutex_unlock(&a->lock);
    pthread_join(a->thread, NULL);
    sip_media_free(a->media);
    free(a);
}
