#include "host/sound/sample_reader.h"

#include <ctype.h>
#include <errno.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/buffer.h"
#include "host/foreign.h"

#define ENDLESS (INT64_MAX / 16)
enum { MOST_HEADER_BYTES = 16 << 20 };

struct sample_reader {
    input *in;
    SNDFILE *file;
    FILE *spool;
    int seekable;                /* the descriptor of a file that is not streamed */
    sf_count_t frames, promised; /* read so far; by a FLAC file's header */
    bool over;
    int64_t length, position; /* of the streamed samples, in bytes */
    bool unsigned16;
};

static sf_count_t stream_length(void *user)
{
    return ((sample_reader *)user)->length;
}

static sf_count_t stream_tell(void *user)
{
    return ((sample_reader *)user)->position;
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
    sample_reader *r = user;
    const size_t got = input_read(r->in, bytes, (size_t)count);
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
    return end + 8 + little_endian(next + 4, 4) <= in->size ? stated : ENDLESS;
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
static bool read_wav_header(sample_reader *r, SF_INFO *info, buffer *header)
{
    if (!input_starts_with(r->in, "RIFF") || !consume(r->in, header, 12))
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

/* A descriptor, at its start, of the whole input as a file; -1 on failure. */
static int as_seekable(sample_reader *r, const buffer *consumed)
{
    int fd = r->in->fd;
    if (r->in->size < 0) {
        if (!(r->spool = tmpfile()))
            return -1;
        uint8_t block[16384];
        bool written = fwrite(buffer_text(consumed), 1, consumed->size, r->spool) == consumed->size;
        for (size_t got; written && (got = input_read(r->in, block, sizeof block));)
            written = fwrite(block, 1, got, r->spool) == got;
        if (!written || fflush(r->spool) != 0)
            return -1;
        fd = fileno(r->spool);
    }
    return lseek(fd, 0, SEEK_SET) == 0 ? fd : -1;
}

static bool open_stream(sample_reader *r, SF_INFO *info, still_error *error)
{
    SF_VIRTUAL_IO stream = {stream_length, stream_seek, stream_read, NULL, stream_tell};
    r->file = sf_open_virtual(&stream, SFM_READ, info, r);
    return r->file ||
           FAIL(error, "damaged WAV: it claims %d channels at %d Hz", info->channels, info->samplerate);
}

/* Headerless samples from a pipe may never end, so they must be refused before they are copied. */
static bool might_have_header(const uint8_t *head, size_t size)
{
    const bool mpeg = size >= 2 && head[0] == 0xFF && head[1] >= 0xE0 && head[1] < 0xFE;
    return mpeg || (size >= 3 && isprint(head[0]) && isalnum(head[1]) && isalnum(head[2]));
}

static bool open_with_header(sample_reader *r, SF_INFO *info, still_error *error)
{
    static const char unknown[] = "not a sound file that stillphone can read; if it is headerless, give "
                                  "--raw --rate HZ; otherwise convert it with: ffmpeg -i FILE sound.wav";
    size_t size = FOREIGN_HEAD;
    const uint8_t *head = input_peek(r->in, &size);
    if (!size)
        return FAIL(error, "it is empty");
    if (foreign_format(head, size, WANTED_SOUND, error))
        return false;
    if (r->in->size < 0 && !might_have_header(head, size))
        return FAIL(error, unknown);
    buffer header = {0};
    const bool plain = read_wav_header(r, info, &header);
    const int fd = plain ? -1 : as_seekable(r, &header);
    buffer_free(&header);
    if (plain)
        return open_stream(r, info, error);
    if (fd < 0)
        return FAIL(error, "cannot copy it to a temporary file: %s", strerror(errno));
    *info = (SF_INFO){0};
    r->file =
        sf_open_fd(dup(fd), SFM_READ, info, SF_TRUE); /* it closes the descriptor if it fails, asked or not */
    r->seekable = fd;
    r->promised = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC ? info->frames : 0;
    if (r->file)
        return true;
    return sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT
               ? FAIL(error, unknown)
               : FAIL(error, "%s Try converting it with: ffmpeg -i FILE sound.wav", sf_strerror(NULL));
}

sample_reader *sample_reader_open(input *in, sample_format format, int *rate_hz, int *channels,
                                  still_error *error)
{
    static const int subformats[] = {
        0, SF_FORMAT_PCM_16, SF_FORMAT_PCM_16, SF_FORMAT_PCM_S8, SF_FORMAT_PCM_U8, SF_FORMAT_FLOAT};
    sample_reader *r = allocate(1, sizeof *r, error);
    if (!r)
        return NULL;
    *r = (sample_reader){in, .length = ENDLESS, .unsigned16 = format == SAMPLES_U16};
    SF_INFO info = {.samplerate = *rate_hz,
                    .channels = 1,
                    .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | subformats[format]};
    if (!(format == SAMPLES_WITH_HEADER ? open_with_header : open_stream)(r, &info, error)) {
        if (input_check(in, error))
            error_name(error, in->name);
        sample_reader_close(r);
        return NULL;
    }
    *rate_hz = info.samplerate;
    *channels = info.channels;
    return r;
}

/* libsndfile gives up at a damaged FLAC frame for good, so the file is opened anew and taken up further on.
 */
static bool pass_damage(sample_reader *r)
{
    for (sf_count_t leap = 4096; leap < 1 << 24; leap *= 2) {
        SF_INFO info = {0};
        SNDFILE *again = lseek(r->seekable, 0, SEEK_SET) == 0
                             ? sf_open_fd(dup(r->seekable), SFM_READ, &info, SF_TRUE)
                             : NULL;
        if (again && r->frames + leap < info.frames && sf_seek(again, r->frames + leap, SEEK_SET) >= 0) {
            sf_close(r->file);
            r->file = again;
            r->frames += leap;
            return true;
        }
        if (again)
            sf_close(again);
    }
    return false;
}

size_t sample_reader_read(sample_reader *r, float *frames, size_t count)
{
    sf_count_t got = 0;
    while (!r->over && (got = sf_readf_float(r->file, frames, (sf_count_t)count)) <= 0)
        r->over = r->frames >= r->promised || !pass_damage(r);
    r->frames += got;
    return got > 0 ? (size_t)got : 0;
}

void sample_reader_close(sample_reader *r)
{
    if (r && r->file)
        sf_close(r->file);
    if (r && r->spool)
        fclose(r->spool);
    free(r);
}
