/* Plain samples as they come, from a file or a pipe: headerless, or in a WAV. The header is not believed
 * about its length unless the file agrees. So a pipe, a recording past 4 GB and one whose recorder crashed
 * all give what is there. */
#include "host/sound/part.h"

#include <ctype.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ENDLESS (INT64_MAX / 16)
enum { MOST_HEADER_BYTES = 16 << 20 };

typedef struct {
    part part;
    input *in;
    SNDFILE *file;
    int64_t length, position; /* of the samples, in bytes */
    bool unsigned16;
} stream;

static sf_count_t stream_length(void *user)
{
    return ((stream *)user)->length;
}

static sf_count_t stream_tell(void *user)
{
    return ((stream *)user)->position;
}

/* For headerless samples libsndfile only ever seeks to where it is. */
static sf_count_t stream_seek(sf_count_t offset, int whence, void *user)
{
    (void)offset;
    (void)whence;
    return stream_tell(user);
}

static sf_count_t stream_read(void *bytes, sf_count_t count, void *user)
{
    stream *r = user;
    const size_t got =
        input_read(r->in, bytes, (size_t)(count < r->length - r->position ? count : r->length - r->position));
    for (size_t i = (size_t)(~r->position & 1); r->unsigned16 && i < got; i += 2)
        ((uint8_t *)bytes)[i] ^= 0x80;
    r->position += (int64_t)got;
    return (sf_count_t)got;
}

/* libsndfile's code for the samples that a "fmt " chunk describes, if they can be read without a header. */
static int plain_subformat(const uint8_t *fmt, size_t size, SF_INFO *info)
{
    enum { PCM = 1, FLOAT = 3, ALAW = 6, ULAW = 7, EXTENSIBLE = 0xFFFE };
    static const int pcm[] = {0, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32};
    if (size < 16)
        return 0;
    const uint32_t tag = little_endian(fmt + (little_endian(fmt, 2) == EXTENSIBLE && size >= 26 ? 24 : 0), 2);
    const uint32_t bytes = (little_endian(fmt + 14, 2) + 7) / 8;
    info->channels = (int)little_endian(fmt + 2, 2);
    info->samplerate = (int)(little_endian(fmt + 4, 4) & INT32_MAX);
    if (little_endian(fmt + 12, 2) != bytes * (uint32_t)info->channels)
        return 0;
    if (tag == PCM)
        return bytes < COUNT(pcm) ? pcm[bytes] : 0;
    if (tag == FLOAT)
        return bytes == 4 ? SF_FORMAT_FLOAT : bytes == 8 ? SF_FORMAT_DOUBLE : 0;
    return bytes != 1 ? 0 : tag == ALAW ? SF_FORMAT_ALAW : tag == ULAW ? SF_FORMAT_ULAW : 0;
}

/* The stated length stands if another chunk follows it. Otherwise the samples run to the end. */
static int64_t believed_length(const input *in, uint32_t stated)
{
    const int64_t end = in->position + stated + stated % 2;
    uint8_t next[8];
    if (in->size < 0 || pread(in->fd, next, sizeof next, end) != sizeof next)
        return ENDLESS;
    for (int i = 0; i < 4; i++)
        if (!isalnum(next[i]) && next[i] != ' ' && next[i] != '_')
            return ENDLESS;
    return memcmp(next, "RIFF", 4) == 0 || end + 8 + little_endian(next + 4, 4) <= in->size ? stated
                                                                                            : ENDLESS;
}

static bool consume(input *in, buffer *consumed, size_t count)
{
    uint8_t block[4096];
    for (size_t got = 1; count && got && consumed->size < MOST_HEADER_BYTES; count -= got) {
        got = input_read(in, block, min_size(count, sizeof block));
        buffer_add(consumed, block, got);
    }
    return !count && !consumed->failed;
}

/* True if the input is now at the samples of a plain WAV. Keeps what it read, in case it is not. */
static bool read_wav_header(stream *r, SF_INFO *info, buffer *header)
{
    if (!(input_starts_with(r->in, "RIFF") || input_starts_with(r->in, "RF64")) ||
        !consume(r->in, header, 12))
        return false;
    int subformat = 0;
    while (consume(r->in, header, 8)) {
        const size_t body = header->size;
        const uint32_t size = little_endian(header->bytes + body - 4, 4);
        if (memcmp(header->bytes + body - 8, "data", 4) == 0) {
            r->length = believed_length(r->in, size);
            info->format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | subformat;
            return subformat != 0;
        }
        if (!consume(r->in, header, (size_t)size + size % 2))
            return false;
        if (memcmp(header->bytes + body - 8, "fmt ", 4) == 0)
            subformat = plain_subformat(header->bytes + body, size, info);
    }
    return false;
}

static size_t read_stream(part *p, float *frames, size_t count)
{
    const sf_count_t got = sf_readf_float(((stream *)p)->file, frames, (sf_count_t)count);
    return got > 0 ? (size_t)got : 0;
}

static void close_stream(part *p)
{
    sf_close(((stream *)p)->file);
    free(p);
}

static part *open_stream(const stream *plan, SF_INFO *info, still_error *error)
{
    stream *r = allocate(1, sizeof *r, error);
    if (!r)
        return NULL;
    *r = *plan;
    r->part = (part){
        .read = read_stream, .close = close_stream, .rate_hz = info->samplerate, .channels = info->channels};
    if ((r->file = sf_open_virtual(&(SF_VIRTUAL_IO){.get_filelen = stream_length,
                                                    .seek = stream_seek,
                                                    .read = stream_read,
                                                    .write = NULL,
                                                    .tell = stream_tell},
                                   SFM_READ, info, r)))
        return &r->part;
    error_set(error, "damaged WAV: it claims %d channels at %d Hz", r->part.channels, r->part.rate_hz);
    free(r);
    return NULL;
}

part *part_of_raw(input *in, sample_format format, int rate_hz, still_error *error)
{
    static const int subformats[] = {
        0, SF_FORMAT_PCM_16, SF_FORMAT_PCM_16, SF_FORMAT_PCM_S8, SF_FORMAT_PCM_U8, SF_FORMAT_FLOAT};
    SF_INFO info = {.samplerate = rate_hz,
                    .channels = 1,
                    .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | subformats[format]};
    return open_stream(&(stream){.in = in, .length = ENDLESS, .unsigned16 = format == SAMPLES_U16}, &info,
                       error);
}

part *part_of_wav(input *in, buffer *consumed, still_error *error)
{
    stream plan = {.in = in};
    SF_INFO info = {0};
    error->text[0] = 0;
    return read_wav_header(&plan, &info, consumed) ? open_stream(&plan, &info, error) : NULL;
}
