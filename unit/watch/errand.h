/* A thread that does one slow job at a time, so that the watch goes on. One more job can wait; a newer one
 * takes its place. */
#ifndef UNIT_WATCH_ERRAND_H
#define UNIT_WATCH_ERRAND_H

#include "codec/base.h"

typedef struct errand errand;

errand *errand_start(void (*run)(void *user, void *job), void *user, still_error *error);
/* Returns the job that this one has displaced, or NULL. */
void *errand_give(errand *e, void *job);
/* Waits for all that it was given. */
void errand_finish(errand *e);

#endif
