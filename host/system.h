/* What all of host/ shares: the clock, names, and calling off a wait. */
#ifndef HOST_SYSTEM_H
#define HOST_SYSTEM_H

#include "codec/base.h"
#include "codec/seed.h"

/* Whether a file name ends in ".extension", in either case. */
bool has_extension(const char *path, const char *extension);

/* These ignore the case of ASCII letters. */
bool starts_with_any_case(const char *text, const char *start);
bool equals_any_case(const char *text, const char *other);
bool contains_any_case(const char *text, const char *part);

/* HOST, HOST:PORT, :PORT or [IPV6]:PORT. False if it is none of those. */
bool split_host_and_port(const char *text, const char *default_host, const char *default_port, char host[256],
                         char port[8]);
/* As in ISO 8601. It takes 21 bytes. */
void write_utc_now(char *text, size_t size);
/* Since 1970. */
double utc_seconds(void);
double monotonic_seconds(void);
void sleep_seconds(double seconds);

/* Lets a call that waits for the outside world be called off. A zeroed one never asks. */
typedef struct {
    bool (*asked)(void *user);
    void *user;
} stopper;

static inline bool stop_asked(const stopper *stop)
{
    return stop->asked && stop->asked(stop->user);
}

#endif
