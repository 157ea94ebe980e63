/* MP3 and its kin, through libmpg123. libsndfile would stop at the length that it guesses from the first
 * frame, and at the first damage; this takes every frame that there is. */
#include "host/sound/part.h"

#include <mpg123.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 16384, HEADER_BYTES = 4, FIRST_FRAME_WITHIN = 4096 };

typedef struct {
    part part;
    extent extent;
    int64_t fed, frame_end, passed_over; /* in bytes */
    mpg123_handle *decoder;
    unsigned char *samples;
    size_t left; /* bytes of them */
} mpeg_part;

static bool feed(mpeg_part *m)
{
    unsigned char block[BLOCK];
    const int64_t at = m->extent.from + m->fed;
    const ssize_t got = pread(m->extent.fd, block, min_size(sizeof block, (size_t)(m->extent.to - at)), at);
    m->fed += got > 0 ? got : 0;
    return got > 0 && mpg123_feed(m->decoder, block, (size_t)got) == MPG123_OK;
}

static bool is_tag(extent e, int64_t at)
{
    char start[3];
    return pread(e.fd, start, sizeof start, e.from + at) == sizeof start &&
           (memcmp(start, "ID3", 3) == 0 || memcmp(start, "TAG", 3) == 0 || memcmp(start, "APE", 3) == 0);
}

/* What lies between the last frame and this place is damage, unless it is a tag. */
static void note_gap(mpeg_part *m, int64_t to)
{
    if (m->frame_end && to - m->frame_end > HEADER_BYTES && !is_tag(m->extent, m->frame_end))
        error_set(m->part.loss, "it is damaged, and %lld bytes of it were passed over",
                  (long long)(m->passed_over += to - m->frame_end));
}

/* False at the end, and where the format changes. */
static bool decode_frame(mpeg_part *m)
{
    int result;
    while ((result = mpg123_decode_frame(m->decoder, NULL, &m->samples, &m->left)) == MPG123_NEED_MORE &&
           feed(m))
        continue;
    struct mpg123_frameinfo frame;
    if (result == MPG123_OK && mpg123_info(m->decoder, &frame) == MPG123_OK) {
        note_gap(m, mpg123_framepos(m->decoder));
        m->frame_end = mpg123_framepos(m->decoder) + frame.framesize;
        return true;
    }
    long rate_hz = 0;
    m->left = 0;
    m->part.goes_on = result == MPG123_NEW_FORMAT &&
                      mpg123_getformat(m->decoder, &rate_hz, &m->part.channels, NULL) == MPG123_OK;
    if (m->part.goes_on)
        m->part.rate_hz = (int)rate_hz;
    else if (m->extent.to - m->extent.from - m->frame_end > FIRST_FRAME_WITHIN)
        note_gap(m, m->extent.to - m->extent.from);
    return false;
}

static size_t read_mpeg(part *p, float *frames, size_t count)
{
    mpeg_part *m = (mpeg_part *)p;
    while (!m->left)
        if (!decode_frame(m))
            return 0;
    const size_t frame_bytes = (size_t)p->channels * sizeof *frames,
                 bytes = min_size(m->left, count * frame_bytes);
    memcpy(frames, m->samples, bytes);
    m->samples += bytes;
    m->left -= bytes;
    return bytes / frame_bytes;
}

static void close_mpeg(part *p)
{
    mpg123_delete(((mpeg_part *)p)->decoder);
    free(p);
}

/* A search for frames finds some in any file, so it must start as an MP3 does. AAC has layer 0. */
static bool starts_as_mpeg(extent e)
{
    uint8_t head[10] = {0};
    int64_t at = e.from;
    while (pread(e.fd, head, sizeof head, at) == sizeof head && memcmp(head, "ID3", 3) == 0)
        at += (int64_t)sizeof head +
              ((head[6] & 127) << 21 | (head[7] & 127) << 14 | (head[8] & 127) << 7 | (head[9] & 127));
    return head[0] == 0xFF ? head[1] >= 0xE0 && (head[1] & 6) : at > e.from && memcmp(head, "fLaC", 4) != 0;
}

part *part_of_mpeg(extent e)
{
    mpeg_part *m = starts_as_mpeg(e) ? allocate(1, sizeof *m, NULL) : NULL;
    if (!m)
        return NULL;
    *m = (mpeg_part){
        .part = {.read = read_mpeg, .close = close_mpeg}, .extent = e, .decoder = mpg123_new(NULL, NULL)};
    if (m->decoder) {
        mpg123_param(m->decoder, MPG123_FLAGS,
                     MPG123_QUIET | MPG123_SKIP_ID3V2 | MPG123_IGNORE_INFOFRAME | MPG123_IGNORE_STREAMLENGTH,
                     0);
        mpg123_param(m->decoder, MPG123_RESYNC_LIMIT, -1, 0);
        mpg123_format_none(m->decoder);
        mpg123_format2(m->decoder, 0, MPG123_MONO | MPG123_STEREO, MPG123_ENC_FLOAT_32);
    }
    if (m->decoder && mpg123_open_feed(m->decoder) == MPG123_OK && !decode_frame(m) && m->part.goes_on) {
        m->part.goes_on = false;
        return &m->part;
    }
    close_mpeg(&m->part);
    return NULL;
}
