/* Two stations at the ends of a simulated line, in memory and much faster than real time. */
#ifndef TESTS_SUPPORT_ENDS_H
#define TESTS_SUPPORT_ENDS_H

#include "station/driver.h"
#include "tests/support/kit.h"

enum { RING = 1 << 14, ENDS_MOST_SIZES = 16 };

typedef struct {
    const char *preset;
    double snr_db;
    bool wideband;
    bool digital;  /* The ends take it to be so. */
    bool amr;      /* at 12.2 kbit/s, with its silence detector */
    bool one_side; /* is heard at a time */
    float echo;    /* the share of its own sound that an end hears */
    double dead_s; /* at the start */
    double acks_lost_from_s, acks_lost_to_s;
    /* Unless it is NULL, this changes each 20 ms on its way to end 0 or end 1. */
    void (*change)(void *user, int to, float *samples, int count);
    void *user;
    uint64_t seed;
} path;

typedef struct end {
    port port; /* first, so that a port is also its end */
    driver driver;
    const path *path;
    const struct end *far;
    int number;
    bool has_sent, keyed;
    double keeps_after_s; /* how long its front end takes to save a picture */
    double arrived_at;
    uint64_t unsaved; /* the identity of the item that arrived then, if it is whole */
    outcome got;
    int kept;
    /* The sizes of photographs that have come whole, in that order: */
    int size_count;
    struct {
        size_t bytes;
        int number;
        double at;
    } sizes[ENDS_MOST_SIZES];
    float said[RING]; /* by the sample at which it leaves */
    size_t now, queued_to;
    sim *line; /* that it hears through */
    void *coder, *decoder;
} end;

void open_ends(const path *p, end *ends[2]);
void close_ends(end *ends[2]);
/* Queues a picture in auto. */
void send_scene(end *e, uint64_t seed);
void assert_has_scene(const end *e, uint64_t seed);
/* Lets 20 ms pass. */
void step_ends(end *ends[2]);
void run_until_sent(end *ends[2]);
/* The first `senders` ends send at once. Gives how long it took until all were told that it was delivered.
 * The first must end in that mode, unless it is NULL. */
double run_session(const path *p, int senders, const char *mode);

#endif
