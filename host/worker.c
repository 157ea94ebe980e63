#include "host/worker.h"

#include <pthread.h>
#include <stdlib.h>

struct worker {
    void (*run)(void *user, void *job);
    void *user;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    void *waiting;
    bool finishing;
};

static void *work(void *user)
{
    worker *e = user;
    for (;;) {
        pthread_mutex_lock(&e->lock);
        while (!e->waiting && !e->finishing)
            pthread_cond_wait(&e->changed, &e->lock);
        void *job = e->waiting;
        e->waiting = NULL;
        pthread_mutex_unlock(&e->lock);
        if (!job)
            return NULL;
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
    pthread_mutex_init(&e->lock, NULL);
    pthread_cond_init(&e->changed, NULL);
    if (pthread_create(&e->thread, NULL, work, e) == 0)
        return e;
    error_set(error, "cannot start a thread");
    free(e);
    return NULL;
}

void *worker_give(worker *e, void *job)
{
    pthread_mutex_lock(&e->lock);
    void *displaced = e->waiting;
    e->waiting = job;
    pthread_cond_signal(&e->changed);
    pthread_mutex_unlock(&e->lock);
    return displaced;
}

void worker_finish(worker *e)
{
    if (!e)
        return;
    pthread_mutex_lock(&e->lock);
    e->finishing = true;
    pthread_cond_signal(&e->changed);
    pthread_mutex_unlock(&e->lock);
    pthread_join(e->thread, NULL);
    pthread_cond_destroy(&e->changed);
    pthread_mutex_destroy(&e->lock);
    free(e);
}
