/* What all of host/ shares: the clock, random seeds, file names, and calling off a wait. */
#ifndef HOST_SYSTEM_H
#define HOST_SYSTEM_H

#include "codec/base.h"

/* Whether a file name ends in ".extension", in either case. */
bool has_extension(const char *path, const char *extension);

double monotonic_seconds(void);
void sleep_seconds(double seconds);
/* Differs from call to call and from machine to machine. */
uint64_t unrepeatable_seed(void);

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
