/* Reads samples from a file or pipe through libsndfile, at their own rate.
 *
 * A plain WAV is streamed, and its header is not believed about its length unless the file agrees: so a pipe,
 * a recording past 4 GB and one whose recorder crashed all give what is there. Other formats need seeking, so
 * from a pipe they are first copied to a temporary file. */
#ifndef HOST_SOUND_SAMPLE_READER_H
#define HOST_SOUND_SAMPLE_READER_H

#include "host/input.h"

typedef enum {
    SAMPLES_WITH_HEADER,
    SAMPLES_S16,
    SAMPLES_U16,
    SAMPLES_S8,
    SAMPLES_U8,
    SAMPLES_F32
} sample_format;

typedef struct sample_reader sample_reader;

/* Borrows the input. *rate_hz is left alone for headerless samples, which are one channel, little-endian. */
sample_reader *sample_reader_open(input *in, sample_format format, int *rate_hz, int *channels,
                                  still_error *error);
/* Full scale is 1. Gives 0 only at the end; the input knows if that was a failure. */
size_t sample_reader_read(sample_reader *r, float *frames, size_t count);
void sample_reader_close(sample_reader *r);

#endif
