/* Writes one channel of 16-bit samples to a file or pipe. The name chooses the format: .flac, .ogg, .opus,
 * .mp3, .aiff and .au go through libsndfile, and .m4a through ffmpeg; .raw and .s16 are headerless; all else
 * is WAV, which can go down a pipe too. */
#ifndef HOST_SOUND_SAMPLE_WRITER_H
#define HOST_SOUND_SAMPLE_WRITER_H

#include "host/output.h"

typedef struct sample_writer sample_writer;

/* Whether the name is that of a format that drops detail. */
bool sample_writer_is_lossy(const char *path);
sample_writer *sample_writer_open(const char *path, int rate_hz, bool raw, stopper stop, still_error *error);
/* Full scale is 1, and more is clipped. */
/* Call it before anything is written. */
void sample_writer_set_opus_bit_rate(sample_writer *w, int bit_rate);
bool sample_writer_write(sample_writer *w, const float *samples, size_t count, still_error *error);
bool sample_writer_write_pcm(sample_writer *w, const int16_t *samples, size_t count, still_error *error);
const output *sample_writer_output(const sample_writer *w);
/* Without `keep`, no file appears. */
bool sample_writer_close(sample_writer *w, bool keep, still_error *error);

/* The same WAV, in memory. */
void wav_add_header(buffer *out, int rate_hz, int64_t samples);
void wav_add_samples(buffer *out, const float *samples, size_t count);

#endif
