/* One recording within a sound file, and the decoders that can read one. A file is several where recordings
 * have been joined end to end, or where an MP3 changes its rate. Errors give the cause; callers add the name.
 */
#ifndef HOST_SOUND_PART_H
#define HOST_SOUND_PART_H

#include "codec/buffer.h"
#include "host/input.h"

typedef struct part part;
struct part {
    /* Full scale is 1. Gives 0 at the end. */
    size_t (*read)(part *p, float *frames, size_t count);
    void (*close)(part *p);
    int rate_hz, channels;
    bool goes_on;      /* after the end, with the rate and channels that it now has */
    still_error *loss; /* the opener's, where it tells of sound that it had to pass over */
};

/* Some bytes of a regular file. */
typedef struct {
    int fd;
    int64_t from, to;
} extent;

typedef enum {
    SAMPLES_WITH_HEADER,
    SAMPLES_S16,
    SAMPLES_U16,
    SAMPLES_S8,
    SAMPLES_U8,
    SAMPLES_F32
} sample_format;

/* These two stream the input, which they borrow. The second gives NULL with an empty error if it is not a
 * plain WAV; `consumed` then has the bytes that it took to find that out. */
part *part_of_raw(input *in, sample_format format, int rate_hz, still_error *error);
part *part_of_wav(input *in, buffer *consumed, still_error *error);

/* A voicemail in GSM 06.10 has no header, but each of its frames begins with the same four bits. */
enum { GSM_FRAME_BYTES = 33, GSM_HEAD_BYTES = 8 * GSM_FRAME_BYTES };
bool is_bare_gsm(const uint8_t *head, size_t size);

/* These give NULL for what they cannot read. */
part *part_of_sndfile(extent e, still_error *error);
part *part_of_mpeg(extent e);
part *part_of_ffmpeg(extent e, stopper stop, still_error *error);

#endif
