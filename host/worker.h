/* A thread that does one slow job at a time, so that its caller goes on. One more job can wait; a newer one
 * takes its place. */
#ifndef HOST_WORKER_H
#define HOST_WORKER_H

#include "codec/base.h"

typedef struct worker worker;

worker *worker_start(void (*run)(void *user, void *job), void *user, still_error *error);
/* Returns the job that this one has displaced, or NULL. */
void *worker_give(worker *e, void *job);
/* Waits for all that it was given. */
void worker_finish(worker *e);

#endif
