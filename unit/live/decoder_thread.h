/* Does a station's decoding in a thread of its own, so that it never holds up the sound that is going out.
 * The station's reports come in that thread. */
#ifndef UNIT_LIVE_DECODER_THREAD_H
#define UNIT_LIVE_DECODER_THREAD_H

#include "station/station.h"

typedef struct decoder_thread decoder_thread;

decoder_thread *decoder_thread_start(station *s, still_error *error);
/* The seconds of what was written that are not yet decoded. */
double decoder_thread_lag(decoder_thread *d);
/* A driver's decoder, with the thread as its user. It copies the block and does not wait. */
void decoder_thread_write(void *user, const heard_block *heard, size_t bytes);
/* Decodes what it has, and ends. */
void decoder_thread_finish(decoder_thread *d);

#endif
