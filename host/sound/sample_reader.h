/* Reads samples from a file or pipe, at their own rate, through one recording after another if several were
 * joined.
 *
 * A plain WAV is streamed. Other formats need seeking, so from a pipe they are first copied to a temporary
 * file. */
#ifndef HOST_SOUND_SAMPLE_READER_H
#define HOST_SOUND_SAMPLE_READER_H

#include "host/sound/part.h"

typedef struct sample_reader sample_reader;

/* Borrows the input. *rate_hz is left alone for headerless samples, which are one channel, little-endian. */
sample_reader *sample_reader_open(input *in, sample_format format, int *rate_hz, int *channels,
                                  still_error *error);
/* Full scale is 1. Gives 0 only at the end of a recording; the input knows if that was a failure. */
size_t sample_reader_read(sample_reader *r, float *frames, size_t count);
/* Goes on to the next recording, if there is one. It is read with as many channels as the first. */
bool sample_reader_next(sample_reader *r, int *rate_hz);
/* What was passed over so far, and why; empty if nothing was. */
const char *sample_reader_loss(const sample_reader *r);
void sample_reader_close(sample_reader *r);

#endif
