#include "host/sound/sample_reader.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/foreign.h"

enum { BLOCK = 16384, MOST_CHANNELS = 16, MOST_PARTS = 10000 };

struct sample_reader {
    input *in;
    part *part;
    int channels, parts;
    FILE *spool;
    extent rest; /* of a file that is not streamed */
    still_error loss;
};

/* The bytes by which a file of each kind is known where it has been joined to another. */
static const struct {
    size_t offset, length;
    const char *bytes;
} signatures[] = {
    {0, 14, "OggS\0\2\0\0\0\0\0\0\0\0"},
    {0, 8, "fLaC\0\0\0\x22"},
    {0, 8, "fLaC\x80\0\0\x22"},
    {8, 8, "WAVEfmt "},
    {8, 7, "AIFFCOM"},
    {8, 7, "AIFCFVE"},
    {0, 7, ".snd\0\0\0"},
    {0, 12, "caff\0\1\0\0desc"},
    {0, 6, "#!AMR\n"},
    {0, 9, "#!AMR-WB\n"},
    {4, 8, "ftypM4A "},
    {4, 8, "ftypisom"},
    {4, 8, "ftypmp42"},
    {4, 7, "ftyp3gp"},
    {0, 6, "\x1a\x45\xdf\xa3\x9f\x42"},
};

/* The first place, from `from` on, where those bytes are; `to` if they are nowhere. */
static int64_t find(extent e, const char *bytes, size_t length)
{
    char block[BLOCK];
    for (ssize_t got; (got = pread(e.fd, block, sizeof block, e.from)) >= (ssize_t)length;
         e.from += got - (ssize_t)length + 1) {
        const char *found = memmem(block, (size_t)got, bytes, length);
        if (found)
            return e.from + (found - block);
    }
    return e.to;
}

/* Up to where another file of the same kind begins. An Ogg film opens with a first page for each of its
 * tracks. */
static extent first_of(extent e)
{
    enum { LEAST_BYTES = 400 };
    char head[FOREIGN_HEAD] = {0};
    if (pread(e.fd, head, sizeof head, e.from) < 0)
        return e;
    for (int i = 0; i < COUNT(signatures); i++)
        if (memcmp(head + signatures[i].offset, signatures[i].bytes, signatures[i].length) == 0) {
            const int64_t next = find((extent){.fd = e.fd, .from = e.from + LEAST_BYTES, .to = e.to},
                                      signatures[i].bytes, signatures[i].length);
            e.to = next < e.to ? next - (int64_t)signatures[i].offset : e.to;
        }
    return e;
}

static part *open_next_of_file(sample_reader *r, still_error *error)
{
    const extent e = first_of(r->rest);
    r->rest.from = e.to;
    part *p = part_of_mpeg(e);
    p = p ? p : part_of_sndfile(e, error);
    return p ? p : part_of_ffmpeg(e, r->in->stop, error);
}

/* Sets `rest` to all from the bytes that were consumed on, as a regular file. */
static bool make_seekable(sample_reader *r, const buffer *consumed, still_error *error)
{
    if (r->in->size >= 0) {
        r->rest =
            (extent){.fd = r->in->fd, .from = r->in->position - (int64_t)consumed->size, .to = r->in->size};
        return true;
    }
    uint8_t block[BLOCK];
    bool written = (r->spool = tmpfile()) &&
                   fwrite(buffer_text(consumed), 1, consumed->size, r->spool) == consumed->size;
    for (size_t got; written && (got = input_read(r->in, block, sizeof block));)
        written = fwrite(block, 1, got, r->spool) == got;
    if (!written || fflush(r->spool) != 0)
        return FAIL(error, "cannot copy it to a temporary file: %s", strerror(errno));
    r->rest = (extent){.fd = fileno(r->spool), .from = 0, .to = ftello(r->spool)};
    return true;
}

static part *open_next_of_stream(sample_reader *r, still_error *error)
{
    buffer consumed = {0};
    part *p = part_of_wav(r->in, &consumed, error);
    if (!p && !*error->text && make_seekable(r, &consumed, error))
        p = open_next_of_file(r, error);
    buffer_free(&consumed);
    return p;
}

/* Headerless samples from a pipe may never end, so they must be refused before they are copied. */
static bool might_have_header(const uint8_t *head, size_t size)
{
    const bool mpeg = size >= 2 && head[0] == 0xFF && head[1] >= 0xE0 && head[1] < 0xFE;
    return mpeg || is_bare_gsm(head, size) ||
           (size >= 3 && isprint(head[0]) && isalnum(head[1]) && isalnum(head[2]));
}

static part *open_with_header(sample_reader *r, still_error *error)
{
    size_t size = GSM_HEAD_BYTES;
    const uint8_t *head = input_peek(r->in, &size);
    if (size ? foreign_format(head, size, WANTED_SOUND, r->in->name, error) : !FAIL(error, "it is empty"))
        return NULL;
    const bool known = foreign_format_is_known(head, size) || input_starts_with(r->in, "RIFF");
    part *p =
        known || r->in->size >= 0 || might_have_header(head, size) ? open_next_of_stream(r, error) : NULL;
    if (!p && !known) {
        error_set(error, "not a sound file that stillphone can read");
        error_advise(error, "if it is headerless, give --raw --rate HZ");
    }
    return p;
}

sample_reader *sample_reader_open(input *in, sample_format format, int *rate_hz, int *channels,
                                  still_error *error)
{
    still_error cause = {.text = ""};
    sample_reader *r = allocate(1, sizeof *r, error);
    if (!r)
        return NULL;
    r->in = in;
    r->part = format == SAMPLES_WITH_HEADER ? open_with_header(r, &cause)
                                            : part_of_raw(in, format, *rate_hz, &cause);
    if (!r->part) {
        error_name(&cause, in->name);
        if (input_check(in, error) && error)
            *error = cause;
        sample_reader_close(r);
        return NULL;
    }
    r->part->loss = &r->loss;
    *rate_hz = r->part->rate_hz;
    *channels = r->channels = r->part->channels;
    return r;
}

size_t sample_reader_read(sample_reader *r, float *frames, size_t count)
{
    part *p = r->part;
    if (!p || p->channels == r->channels)
        return p ? p->read(p, frames, count) : 0;
    float own[BLOCK];
    const size_t has = (size_t)p->channels, wanted = (size_t)r->channels;
    count = p->read(p, own, min_size(count, BLOCK / has));
    memset(frames, 0, count * wanted * sizeof *frames);
    const size_t mixed = (has + wanted - 1) / wanted;
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < has; c++)
            frames[i * wanted + c % wanted] += own[i * has + c] / (float)mixed;
    return count;
}

/* Passes over the chunks that follow a WAV's samples. */
static bool find_next_wav(input *in)
{
    enum { HEAD = 12 };
    for (size_t size = HEAD;; input_read(in, NULL, 1)) {
        const uint8_t *head = input_peek(in, &size);
        if (size < HEAD || (memcmp(head, "RIFF", 4) == 0 && memcmp(head + 8, "WAVE", 4) == 0))
            return size == HEAD;
    }
}

bool sample_reader_next(sample_reader *r, int *rate_hz)
{
    if (r->part && !r->part->goes_on) {
        still_error cause = {.text = ""};
        r->part->close(r->part);
        const bool more = r->rest.to ? r->rest.from < r->rest.to : find_next_wav(r->in);
        r->part = !more || ++r->parts == MOST_PARTS ? NULL
                  : r->rest.to                      ? open_next_of_file(r, &cause)
                                                    : open_next_of_stream(r, &cause);
        if (more && (!r->part || r->part->channels > MOST_CHANNELS)) {
            error_set(&r->loss, "more is joined to its end, which cannot be read%s%s",
                      *cause.text ? ": " : "", cause.text);
            return false;
        }
    }
    if (!r->part)
        return false;
    r->part->goes_on = false;
    r->part->loss = &r->loss;
    *rate_hz = r->part->rate_hz;
    return true;
}

const char *sample_reader_loss(const sample_reader *r)
{
    return r->loss.text;
}

void sample_reader_close(sample_reader *r)
{
    if (r && r->part)
        r->part->close(r->part);
    if (r && r->spool)
        fclose(r->spool);
    free(r);
}
