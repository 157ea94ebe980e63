#include "unit/live/decoder_thread.h"

#include <stdlib.h>

#include "codec/buffer.h"
#include "host/thread.h"

/* A block's head in the queue. Its items follow it, padded to a multiple of the head's size. */
typedef struct {
    size_t count, bytes;
    double seconds;
} block;

struct decoder_thread {
    station *station;
    thread *thread;
    mutex *lock; /* over what follows */
    buffer queue;
    double written_to, decoded_to;
    bool finishing;
};

static void decode(decoder_thread *d, const buffer *batch)
{
    for (size_t at = 0; at + sizeof(block) <= batch->size;) {
        const block *b = (const block *)(batch->bytes + at);
        at += sizeof *b + b->bytes;
        if (at <= batch->size)
            station_decode(d->station, b + 1, b->count, b->seconds);
    }
}

static void run(void *user)
{
    decoder_thread *d = user;
    mutex_lock(d->lock);
    while (d->queue.size || !d->finishing) {
        if (!d->queue.size) {
            mutex_wait(d->lock);
            continue;
        }
        buffer batch = d->queue;
        const double written_to = d->written_to;
        d->queue = (buffer){0};
        mutex_unlock(d->lock);
        decode(d, &batch);
        buffer_free(&batch);
        mutex_lock(d->lock);
        d->decoded_to = written_to;
    }
    mutex_unlock(d->lock);
}

decoder_thread *decoder_thread_start(station *s, still_error *error)
{
    decoder_thread *d = allocate(1, sizeof *d, error);
    if (!d)
        return NULL;
    d->station = s;
    d->lock = mutex_create(error);
    d->thread = d->lock ? thread_start(run, d, error) : NULL;
    if (d->thread)
        return d;
    mutex_destroy(d->lock);
    free(d);
    return NULL;
}

double decoder_thread_lag(decoder_thread *d)
{
    mutex_lock(d->lock);
    const double seconds = d->written_to - d->decoded_to;
    mutex_unlock(d->lock);
    return seconds;
}

void decoder_thread_write(void *user, const heard_block *heard, size_t bytes)
{
    decoder_thread *d = user;
    const size_t padding = (sizeof(block) - bytes % sizeof(block)) % sizeof(block);
    const block head = {.count = heard->count, .bytes = bytes + padding, .seconds = heard->seconds};
    mutex_lock(d->lock);
    buffer_add(&d->queue, &head, sizeof head);
    buffer_add(&d->queue, heard->items, bytes);
    buffer_add(&d->queue, &(block){0}, padding);
    d->written_to = heard->seconds;
    mutex_notify(d->lock);
    mutex_unlock(d->lock);
}

void decoder_thread_finish(decoder_thread *d)
{
    if (!d)
        return;
    mutex_lock(d->lock);
    d->finishing = true;
    mutex_notify(d->lock);
    mutex_unlock(d->lock);
    thread_join(d->thread);
    mutex_destroy(d->lock);
    free(d);
}
