/* Threads, and the mutexes by which they share. */
#ifndef HOST_THREAD_H
#define HOST_THREAD_H

#include "codec/base.h"

typedef struct thread thread;

thread *thread_start(void (*run)(void *user), void *user, still_error *error);
/* Waits for it to end, and frees it. NULL is ignored. */
void thread_join(thread *t);
/* How many can run at once. */
int processor_count(void);

/* Each has one condition variable. */
typedef struct mutex mutex;

mutex *mutex_create(still_error *error);
/* One for the whole process, for a library that keeps its state in one place. It is never destroyed. */
mutex *mutex_global(void);
void mutex_lock(mutex *m);
void mutex_unlock(mutex *m);
/* Unlocks it until another thread calls mutex_notify(). It may return sooner, so call it in a loop. */
void mutex_wait(mutex *m);
void mutex_notify(mutex *m);
/* NULL is ignored. */
void mutex_destroy(mutex *m);

#endif
