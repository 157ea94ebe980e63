#include "host/sound/sample_writer.h"

#include <errno.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/ffmpeg.h"

enum { BLOCK = 4096, UNKNOWN = INT32_MAX };

struct sample_writer {
    output out;
    SNDFILE *file;
    FILE *spool; /* for ffmpeg, which codes it at the end */
    bool wav;
    int rate_hz;
    int64_t samples;
    still_error trouble; /* of the first write that failed under libsndfile */
};

/* libsndfile will not write WAV to a pipe, so the header is ours. The greatest length stands for "to the
 * end". */
void wav_add_header(buffer *out, int rate_hz, int64_t samples)
{
    const bool known = samples < UNKNOWN - 18;
    const uint32_t mono_pcm = 1 | 1 << 16, two_bytes_of_16_bits = 2 | 16 << 16;
    const uint32_t format[] = {16, mono_pcm, (uint32_t)rate_hz, 2 * (uint32_t)rate_hz, two_bytes_of_16_bits};
    buffer_add(out, "RIFF", 4);
    buffer_add_little_endian(out, known ? 2 * (uint32_t)samples + 36 : UINT32_MAX, 4);
    buffer_add(out, "WAVEfmt ", 8);
    for (int i = 0; i < COUNT(format); i++)
        buffer_add_little_endian(out, format[i], 4);
    buffer_add(out, "data", 4);
    buffer_add_little_endian(out, known ? 2 * (uint32_t)samples : UINT32_MAX, 4);
}

static int16_t to_pcm(float sample)
{
    return (int16_t)(clampf(sample, -1, 1) * INT16_MAX + (sample < 0 ? -0.5F : 0.5F));
}

void wav_add_samples(buffer *out, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_add_little_endian(out, (uint16_t)to_pcm(samples[i]), 2);
}

static bool write_header(sample_writer *w, int64_t samples, still_error *error)
{
    buffer header = {0};
    wav_add_header(&header, w->rate_hz, samples);
    const bool done =
        header.failed ? out_of_memory(error) : output_write(&w->out, header.bytes, header.size, error);
    buffer_free(&header);
    return done;
}

/* libsndfile writes through these, as it does not tell of a write that fails while it closes a file. */
static sf_count_t on_write(const void *bytes, sf_count_t count, void *user)
{
    sample_writer *w = user;
    return !*w->trouble.text && output_write(&w->out, bytes, (size_t)count, &w->trouble) ? count : 0;
}

static sf_count_t on_seek(sf_count_t offset, int whence, void *user)
{
    return lseek(((sample_writer *)user)->out.fd, offset, whence);
}

static sf_count_t on_tell(void *user)
{
    return on_seek(0, SEEK_CUR, user);
}

static sf_count_t on_length(void *user)
{
    struct stat status;
    return fstat(((sample_writer *)user)->out.fd, &status) == 0 ? status.st_size : 0;
}

/* High enough that the fastest mode comes through. libsndfile's levels run from 0, the most bits, to 1. */
static void set_quality(SNDFILE *file, int format)
{
    const int codec = format & SF_FORMAT_SUBMASK;
    double level = codec == SF_FORMAT_OPUS             ? 0.5
                   : codec == SF_FORMAT_MPEG_LAYER_III ? 0.66
                                                       : 0; /* 128 kbit/s */
    if (codec == SF_FORMAT_MPEG_LAYER_III)
        sf_command(file, SFC_SET_BITRATE_MODE, &(int){SF_BITRATE_MODE_CONSTANT}, sizeof(int));
    if (codec != SF_FORMAT_PCM_16)
        sf_command(file, SFC_SET_COMPRESSION_LEVEL, &level, sizeof level);
}

/* libsndfile's levels for Opus run evenly from 256 kbit/s down to 6. */
void sample_writer_set_opus_bit_rate(sample_writer *w, int bit_rate)
{
    double level = (256000.0 - bit_rate) / 250000;
    if (w->file)
        sf_command(w->file, SFC_SET_COMPRESSION_LEVEL, &level, sizeof level);
}

bool sample_writer_is_lossy(const char *path)
{
    return has_extension(path, "ogg") || has_extension(path, "opus") || has_extension(path, "mp3") ||
           has_extension(path, "m4a");
}

static bool start(sample_writer *w, const char *path, bool raw, still_error *error)
{
    static const struct {
        const char *extension;
        int format;
    } formats[] = {
        {"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16}, {"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
        {"opus", SF_FORMAT_OGG | SF_FORMAT_OPUS},    {"mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III},
        {"aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16}, {"aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_16},
        {"au", SF_FORMAT_AU | SF_FORMAT_PCM_16},
    };
    static const char *const misleading[] = {"aac", "webm", "3gp",  "wma", "amr", "mp4",
                                             "png", "jpg",  "jpeg", "bmp", "pgm", "webp"};
    if (raw || has_extension(path, "raw") || has_extension(path, "s16"))
        return true;
    for (int i = 0; i < COUNT(misleading); i++)
        if (has_extension(path, misleading[i]))
            return FAIL(error,
                        "%s: a signal is written as .wav, .flac, .m4a, .opus, .mp3, .ogg, .aiff, .au or .raw",
                        path);
    if (has_extension(path, "m4a"))
        return (w->spool = tmpfile()) || FAIL(error, "%s: temporary file: %s", path, strerror(errno));
    for (int i = 0; i < COUNT(formats); i++)
        if (has_extension(path, formats[i].extension)) {
            SF_INFO info = {.samplerate = w->rate_hz, .channels = 1, .format = formats[i].format};
            if (!(w->file = sf_open_virtual(&(SF_VIRTUAL_IO){.get_filelen = on_length,
                                                             .seek = on_seek,
                                                             .read = NULL,
                                                             .write = on_write,
                                                             .tell = on_tell},
                                            SFM_WRITE, &info, w)))
                return FAIL(error, "%s: %s", path, sf_strerror(NULL));
            set_quality(w->file, formats[i].format);
            return true;
        }
    w->wav = true;
    return write_header(w, UNKNOWN, error);
}

sample_writer *sample_writer_open(const char *path, int rate_hz, bool raw, stopper stop, still_error *error)
{
    sample_writer *w = allocate(1, sizeof *w, error);
    if (!w)
        return NULL;
    w->rate_hz = rate_hz;
    if (output_open(&w->out, path, error) && start(w, path, raw, error)) {
        w->out.stop = stop;
        return w;
    }
    sample_writer_close(w, false, NULL);
    return NULL;
}

static bool explain(const sample_writer *w, const char *otherwise, still_error *error)
{
    return *w->trouble.text ? FAIL(error, "%s", w->trouble.text)
                            : FAIL(error, "%s: %s", w->out.name, otherwise);
}

bool sample_writer_write_pcm(sample_writer *w, const int16_t *samples, size_t count, still_error *error)
{
    w->samples += (int64_t)count;
    if (w->file)
        return (sf_write_short(w->file, samples, (sf_count_t)count) == (sf_count_t)count &&
                !*w->trouble.text) ||
               explain(w, sf_strerror(w->file), error);
    for (size_t done = 0; done < count;) {
        uint8_t bytes[16 * BLOCK];
        const size_t part = min_size(count - done, sizeof bytes / 2);
        for (size_t i = 0; i < part; i++) {
            bytes[2 * i] = (uint8_t)samples[done + i];
            bytes[2 * i + 1] = (uint8_t)((uint16_t)samples[done + i] >> 8);
        }
        if (w->spool ? fwrite(bytes, 2, part, w->spool) != part && !explain(w, strerror(errno), error)
                     : !output_write(&w->out, bytes, 2 * part, error))
            return false;
        done += part;
    }
    return true;
}

bool sample_writer_write(sample_writer *w, const float *samples, size_t count, still_error *error)
{
    for (size_t done = 0; done < count; done += BLOCK) {
        int16_t pcm[BLOCK];
        const size_t part = min_size(count - done, BLOCK);
        for (size_t i = 0; i < part; i++)
            pcm[i] = to_pcm(samples[done + i]);
        if (!sample_writer_write_pcm(w, pcm, part, error))
            return false;
    }
    return true;
}

const output *sample_writer_output(const sample_writer *w)
{
    return &w->out;
}

bool sample_writer_close(sample_writer *w, bool keep, still_error *error)
{
    if (!w)
        return true;
    const int trouble = w->file ? sf_close(w->file) : 0;
    bool done = !keep || (!trouble && !*w->trouble.text) || explain(w, sf_error_number(trouble), error);
    still_error cause;
    if (keep && w->spool)
        done = (fflush(w->spool) == 0 || explain(w, strerror(errno), error)) &&
               (ffmpeg_write_m4a(fileno(w->spool), w->rate_hz, w->out.fd, &cause) ||
                explain(w, cause.text, error));
    if (w->spool)
        fclose(w->spool);
    if (keep && w->wav && !w->out.in_place && lseek(w->out.fd, 0, SEEK_SET) == 0)
        done = write_header(w, w->samples, error);
    if (keep && done)
        done = output_commit(&w->out, error);
    output_abandon(&w->out);
    free(w);
    return done;
}
