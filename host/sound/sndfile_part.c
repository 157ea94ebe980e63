/* What libsndfile reads: FLAC, Ogg, AIFF, AU, CAF, the rarer kinds of WAV, bare GSM, and more. */
#include "host/sound/part.h"

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHORTFALL_SECONDS 0.2 /* against the length that it states, which codecs' delays do not explain */

typedef struct {
    part part;
    extent extent;
    sf_count_t at; /* in bytes, from the extent's start */
    bool hides_tags;
    SNDFILE *file;
    SF_INFO info;
    sf_count_t frames, passed_over;
} sndfile_part;

static sf_count_t on_length(void *user)
{
    const extent *e = &((sndfile_part *)user)->extent;
    return e->to - e->from;
}

static sf_count_t on_tell(void *user)
{
    return ((sndfile_part *)user)->at;
}

static sf_count_t on_seek(sf_count_t offset, int whence, void *user)
{
    sndfile_part *s = user;
    sf_count_t to;
    if (__builtin_add_overflow(offset,
                               whence == SEEK_CUR   ? s->at
                               : whence == SEEK_END ? on_length(s)
                                                    : 0,
                               &to) ||
        to < 0)
        return -1;
    return s->at = to;
}

/* libsndfile 1.2.0 goes round for ever in a WAV's list of tags, if one has a length just under 2^32. The tags
 * are not needed, so the last letter of the list's name is changed, and it is skipped as an unknown chunk. */
static void hide_tags(const sndfile_part *s, char *bytes, ssize_t count)
{
    for (ssize_t i = 0; i < count; i++) {
        char name[4];
        if ((bytes[i] == 'T' || bytes[i] == 'O') && s->at + i >= 3 &&
            pread(s->extent.fd, name, sizeof name, s->extent.from + s->at + i - 3) == sizeof name &&
            (memcmp(name, "LIST", 4) == 0 || memcmp(name, "INFO", 4) == 0))
            bytes[i] = 'x';
    }
}

static sf_count_t on_read(void *bytes, sf_count_t count, void *user)
{
    sndfile_part *s = user;
    const sf_count_t left = on_length(s) - s->at;
    const ssize_t got =
        left > 0 ? pread(s->extent.fd, bytes, (size_t)(count < left ? count : left), s->extent.from + s->at)
                 : 0;
    if (s->hides_tags)
        hide_tags(s, bytes, got);
    s->at += got > 0 ? got : 0;
    return got > 0 ? got : 0;
}

bool is_bare_gsm(const uint8_t *head, size_t size)
{
    size_t frames = 0;
    while (frames * GSM_FRAME_BYTES < size && head[frames * GSM_FRAME_BYTES] >> 4 == 0xD)
        frames++;
    return frames * GSM_FRAME_BYTES >= GSM_HEAD_BYTES;
}

static bool reopen(sndfile_part *s, SF_INFO *info)
{
    if (s->file)
        sf_close(s->file);
    s->at = 0;
    uint8_t head[GSM_HEAD_BYTES];
    const ssize_t got = pread(s->extent.fd, head, sizeof head, s->extent.from);
    *info = got > 0 && is_bare_gsm(head, (size_t)got)
                ? (SF_INFO){.samplerate = 8000, .channels = 1, .format = SF_FORMAT_RAW | SF_FORMAT_GSM610}
                : (SF_INFO){0};
    s->hides_tags = got >= 12 && memcmp(head + 8, "WAVE", 4) == 0;
    SF_VIRTUAL_IO io = {
        .get_filelen = on_length, .seek = on_seek, .read = on_read, .write = NULL, .tell = on_tell};
    s->file = sf_open_virtual(&io, SFM_READ, info, s);
    s->hides_tags = false;
    return s->file != NULL;
}

/* libsndfile gives up at a damaged frame for good, so the file is opened anew and taken up further on. */
static bool pass_damage(sndfile_part *s)
{
    const int type = s->info.format & SF_FORMAT_TYPEMASK;
    if (type != SF_FORMAT_FLAC && !(type == SF_FORMAT_OGG && s->at < on_length(s)))
        return false;
    for (sf_count_t leap = 4096; leap < 1 << 24 && s->frames + leap < s->info.frames; leap *= 2) {
        SF_INFO info;
        if (reopen(s, &info) && info.channels == s->info.channels &&
            sf_seek(s->file, s->frames + leap, SEEK_SET) >= 0) {
            s->frames += leap;
            s->passed_over += leap;
            return true;
        }
    }
    return false;
}

static size_t read_sndfile(part *p, float *frames, size_t count)
{
    sndfile_part *s = (sndfile_part *)p;
    sf_count_t got;
    while ((got = sf_readf_float(s->file, frames, (sf_count_t)count)) <= 0 && pass_damage(s))
        continue;
    if (got > 0) {
        s->frames += got;
        return (size_t)got;
    }
    const bool stated = s->info.frames < SF_COUNT_MAX / 2;
    const double lost_s = (double)(s->passed_over + (stated ? s->info.frames - s->frames : 0)) / p->rate_hz;
    if (s->passed_over || lost_s > SHORTFALL_SECONDS)
        error_set(p->loss, "it is damaged or cut off, and %.1f s of it could not be read", lost_s);
    return 0;
}

static void close_sndfile(part *p)
{
    if (((sndfile_part *)p)->file)
        sf_close(((sndfile_part *)p)->file);
    free(p);
}

part *part_of_sndfile(extent e, still_error *error)
{
    sndfile_part *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->extent = e;
    /* With no frames, it was written to a pipe, and its header never put right. */
    if (reopen(s, &s->info) && s->info.frames > 0) {
        s->part = (part){.read = read_sndfile,
                         .close = close_sndfile,
                         .rate_hz = s->info.samplerate,
                         .channels = s->info.channels};
        return &s->part;
    }
    close_sndfile(&s->part);
    return NULL;
}
