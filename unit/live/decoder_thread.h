/* Runs a receiver in a thread of its own, so that decoding never holds up the sound that is going out. The
 * receiver's handlers are called in that thread. */
#ifndef UNIT_LIVE_DECODER_THREAD_H
#define UNIT_LIVE_DECODER_THREAD_H

#include "station/receiver.h"

typedef struct decoder_thread decoder_thread;

/* Takes the receiver over, even if it fails. `caught_up` is called in the thread after each batch of blocks.
 */
decoder_thread *decoder_thread_start(receiver r, void (*caught_up)(void *user, receiver *r), void *user,
                                     still_error *error);
/* Seconds of what was written that are not yet decoded. */
double decoder_thread_lag(decoder_thread *d);
/* As receiver_write(), for items of that size. It copies them and does not wait. */
void decoder_thread_write(decoder_thread *d, const void *items, size_t count, size_t size, double seconds);
/* Decodes what it has, and reports what has arrived of a picture in progress. */
void decoder_thread_finish(decoder_thread *d);

#endif
