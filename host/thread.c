#include "host/thread.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

struct thread {
    pthread_t id;
    void (*run)(void *user);
    void *user;
};

struct mutex {
    pthread_mutex_t lock;
    pthread_cond_t changed;
};

static void *enter(void *user)
{
    const thread *t = user;
    t->run(t->user);
    return NULL;
}

thread *thread_start(void (*run)(void *user), void *user, still_error *error)
{
    thread *t = allocate(1, sizeof *t, error);
    if (!t)
        return NULL;
    t->run = run;
    t->user = user;
    if (pthread_create(&t->id, NULL, enter, t) == 0)
        return t;
    error_set(error, "cannot start a thread");
    free(t);
    return NULL;
}

void thread_join(thread *t)
{
    if (t)
        pthread_join(t->id, NULL);
    free(t);
}

int processor_count(void)
{
    return max_int(1, (int)sysconf(_SC_NPROCESSORS_ONLN));
}

mutex *mutex_create(still_error *error)
{
    mutex *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    pthread_mutex_init(&m->lock, NULL);
    pthread_cond_init(&m->changed, NULL);
    return m;
}

mutex *mutex_global(void)
{
    static mutex global = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};
    return &global;
}

void mutex_lock(mutex *m)
{
    pthread_mutex_lock(&m->lock);
}

void mutex_unlock(mutex *m)
{
    pthread_mutex_unlock(&m->lock);
}

void mutex_wait(mutex *m)
{
    pthread_cond_wait(&m->changed, &m->lock);
}

void mutex_notify(mutex *m)
{
    pthread_cond_broadcast(&m->changed);
}

void mutex_destroy(mutex *m)
{
    if (!m)
        return;
    pthread_cond_destroy(&m->changed);
    pthread_mutex_destroy(&m->lock);
    free(m);
}
