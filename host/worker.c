#include "host/worker.h"

#include <stdlib.h>

#include "host/thread.h"

struct worker {
    void (*run)(void *user, void *job);
    void *user;
    thread *thread;
    mutex *lock;
    void *waiting;
    bool finishing;
};

static void work(void *user)
{
    worker *e = user;
    for (;;) {
        mutex_lock(e->lock);
        while (!e->waiting && !e->finishing)
            mutex_wait(e->lock);
        void *job = e->waiting;
        e->waiting = NULL;
        mutex_unlock(e->lock);
        if (!job)
            return;
        e->run(e->user, job);
    }
}

worker *worker_start(void (*run)(void *user, void *job), void *user, still_error *error)
{
    worker *e = allocate(1, sizeof *e, error);
    if (!e)
        return NULL;
    e->run = run;
    e->user = user;
    e->lock = mutex_create(error);
    e->thread = e->lock ? thread_start(work, e, error) : NULL;
    if (e->thread)
        return e;
    mutex_destroy(e->lock);
    free(e);
    return NULL;
}

void *worker_give(worker *e, void *job)
{
    mutex_lock(e->lock);
    void *displaced = e->waiting;
    e->waiting = job;
    mutex_notify(e->lock);
    mutex_unlock(e->lock);
    return displaced;
}

void worker_finish(worker *e)
{
    if (!e)
        return;
    mutex_lock(e->lock);
    e->finishing = true;
    mutex_notify(e->lock);
    mutex_unlock(e->lock);
    thread_join(e->thread);
    mutex_destroy(e->lock);
    free(e);
}
