/* Sends slow-scan television. The phase is integrated exactly across the edges of pixels, so nothing is
 * rounded to a sample. */
#include <stdlib.h>

#include "codec/sstv.h"
#include "line/dsp.h"
#include "tx/modes.h"

enum { HEADER_PARTS = 15, RAMP = 40 /* samples */, TAIL_MS = 30 };

typedef struct {
    const sstv_mode *mode;
    const still_picture *picture;
    sstv_part header[HEADER_PARTS];
    int line, part, pixel; /* line -1 is the header */
    double hz, left_ms, cycles;
    long at, samples;
} sender;

static const char *name(int variant)
{
    return variant < SSTV_MODES ? sstv_modes[variant].name : NULL;
}

static still_shape shape(int variant, still_shape wish)
{
    const sstv_mode *m = &sstv_modes[variant];
    return (still_shape){m->width, m->height, m->colours == SSTV_GREY ? 1 : 3, 8, wish.fit};
}

/* Returns its length in milliseconds. */
static double make_header(const sstv_mode *m, sstv_part *parts)
{
    int count = 0;
    parts[count++] = (sstv_part){SSTV_MIDDLE_HZ, SSTV_LEADER_MS};
    parts[count++] = (sstv_part){SSTV_SYNC_HZ, SSTV_BREAK_MS};
    parts[count++] = (sstv_part){SSTV_MIDDLE_HZ, SSTV_LEADER_MS};
    parts[count++] = (sstv_part){SSTV_SYNC_HZ, SSTV_BIT_MS};
    const int bits = m->code | __builtin_parity((unsigned)m->code) << 7;
    for (int i = 0; i < 8; i++)
        parts[count++] = (sstv_part){bits >> i & 1 ? SSTV_ONE_HZ : SSTV_ZERO_HZ, SSTV_BIT_MS};
    parts[count++] = (sstv_part){SSTV_SYNC_HZ, SSTV_BIT_MS};
    if (m->parts[0].content != SSTV_SYNC_HZ)
        parts[count++] = *sstv_part_with(m, SSTV_SYNC_HZ); /* Scottie's starting pulse */
    double ms = 0;
    while (count)
        ms += parts[--count].ms;
    return ms;
}

static float level_of(const sender *s, int content)
{
    const int row = s->line * s->mode->rows_a_line;
    const uint8_t *c = picture_at(s->picture, s->pixel, row + (content == SCAN_NEXT_LUMA));
    if (content <= SCAN_BLUE || s->mode->colours == SSTV_GREY)
        return c[content <= SCAN_BLUE ? content - SCAN_RED : 0];
    if (content <= SCAN_NEXT_LUMA)
        return luma(c[0], c[1], c[2]);
    const bool red = content == SCAN_RED_CHROMA || (content == SCAN_EITHER_CHROMA && s->line % 2 == 0);
    float sum = 0;
    for (int i = 0; i < s->mode->rows_a_line; i++) {
        c = picture_at(s->picture, s->pixel, row + i);
        sum +=
            ((float)c[red ? 0 : 2] - luma(c[0], c[1], c[2])) / (red ? RED_CHROMA_SCALE : BLUE_CHROMA_SCALE);
    }
    return 128 + sum / (float)s->mode->rows_a_line;
}

static void next_tone(sender *s)
{
    const sstv_part *parts = s->line < 0 ? s->header : s->mode->parts;
    if (s->part == (s->line < 0 ? HEADER_PARTS : SSTV_MOST_PARTS) || parts[s->part].ms == 0) {
        s->line++;
        s->part = 0;
        parts = s->mode->parts;
    }
    if (s->line == sstv_lines(s->mode)) {
        s->left_ms = INFINITY;
        return;
    }
    const sstv_part *p = &parts[s->part];
    s->left_ms = sstv_is_scan(p) ? p->ms / s->mode->width : p->ms;
    s->hz = sstv_is_scan(p)
                ? SSTV_BLACK_HZ + (SSTV_WHITE_HZ - SSTV_BLACK_HZ) / 255.0 * level_of(s, p->content)
            : p->content != TONE_EITHER ? p->content
            : s->line % 2               ? SSTV_WHITE_HZ
                                        : SSTV_BLACK_HZ;
    s->pixel = sstv_is_scan(p) ? (s->pixel + 1) % s->mode->width : 0;
    s->part += !s->pixel;
}

static void *create(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error)
{
    (void)options;
    sender *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    *s = (sender){&sstv_modes[variant], picture, .line = -1};
    const double ms =
        make_header(s->mode, s->header) + sstv_lines(s->mode) * sstv_ms_before(s->mode, NULL) + TAIL_MS;
    *samples = s->samples = lround(ms * LINE_RATE_HZ / 1000);
    return s;
}

static void read_samples(void *state, float *samples, size_t count)
{
    sender *s = state;
    for (size_t i = 0; i < count; i++, s->at++) {
        samples[i] = (float)(sqrt(2) * sin(TAU * s->cycles) *
                             fmin(1, fmin((double)s->at, (double)(s->samples - s->at)) / RAMP));
        for (double ms = 1000.0 / LINE_RATE_HZ; ms > 0;) {
            if (s->left_ms <= 0)
                next_tone(s);
            const double part = fmin(ms, s->left_ms);
            s->cycles += s->hz * part / 1000;
            s->left_ms -= part;
            ms -= part;
        }
        s->cycles -= floor(s->cycles);
    }
}

const tx_family tx_sstv = {
    name,         shape, create,
    read_samples, free,  .purpose = "Slow-scan television, for radio stations that run other programs"};
