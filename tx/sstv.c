/* Sends slow-scan television. The phase is integrated exactly across the edges of pixels, so nothing is
 * rounded to a sample. */
#include <stdlib.h>

#include "codec/pixels.h"
#include "codec/sstv.h"
#include "line/dsp.h"
#include "tx/modes.h"

enum { RAMP = 40 /* samples */ };
/* Each ends with a part of no length. */
enum { HEADER_PARTS = 23, TRAILER_PARTS = 7 + FSK_SYMBOL_BITS * (FSK_MOST_LETTERS + 3) };

typedef struct {
    const sstv_mode *mode;
    const still_picture *picture;
    bool studio;
    sstv_part header[HEADER_PARTS], trailer[TRAILER_PARTS];
    int line, part, pixel; /* line -1 is the header, and the one after the last the trailer */
    double hz, left_ms, cycles;
    long at, samples;
} sender;

static const char *name(int variant)
{
    return variant < SSTV_MODES ? sstv_modes[variant].name : NULL;
}

static const char *purpose(int variant)
{
    (void)variant;
    return "SSTV, for other radio programs";
}

static still_shape shape(int variant, still_fit fit)
{
    const sstv_mode *m = &sstv_modes[variant];
    return (still_shape){.width = m->width,
                         .height = m->height << m->doubled,
                         .channels = m->colours == SSTV_GREY ? 1 : 3,
                         .bits = 8,
                         .fit = fit};
}

static void make_header(const sstv_mode *m, sstv_part *part)
{
    *part++ = (sstv_part){SSTV_MIDDLE_HZ, SSTV_LEADER_MS};
    *part++ = (sstv_part){SSTV_SYNC_HZ, SSTV_BREAK_MS};
    *part++ = (sstv_part){SSTV_MIDDLE_HZ, SSTV_LEADER_MS};
    *part++ = (sstv_part){SSTV_SYNC_HZ, SSTV_BIT_MS};
    const bool is_long = m->code > 0xFF;
    const int bits = is_long ? m->code : m->code | (__builtin_parity((unsigned)m->code) ^ m->odd_parity) << 7;
    for (int i = 0; i < (is_long ? 16 : 8); i++)
        *part++ = (sstv_part){bits >> i & 1 ? SSTV_ONE_HZ : SSTV_ZERO_HZ, SSTV_BIT_MS};
    *part++ = (sstv_part){SSTV_SYNC_HZ, SSTV_BIT_MS};
    if (m->parts[0].content != SSTV_SYNC_HZ)
        *part = *sstv_part_with(m, SSTV_SYNC_HZ); /* Scottie's starting pulse */
}

static sstv_part *add_symbol(sstv_part *part, int symbol)
{
    for (int i = 0; i < FSK_SYMBOL_BITS; i++)
        *part++ = (sstv_part){symbol >> i & 1 ? FSK_MARK_HZ : FSK_SPACE_HZ, FSK_BIT_MS};
    return part;
}

static void make_trailer(bool studio, const char *callsign, sstv_part *part)
{
    *part++ = (sstv_part){(int)sstv_level_hz(studio ? STUDIO_WHITE : 255), SSTV_MARK_MS};
    *part++ = (sstv_part){(int)sstv_level_hz(studio ? STUDIO_BLACK : 0), SSTV_MARK_MS};
    if (!callsign || !*callsign)
        return;
    *part++ = (sstv_part){SSTV_BLACK_HZ, FSK_PAUSE_MS - 2 * SSTV_MARK_MS};
    *part++ = (sstv_part){FSK_SPACE_HZ, FSK_GUARD_MS};
    *part++ = (sstv_part){FSK_MARK_HZ, FSK_BIT_MS};
    part = add_symbol(part, FSK_START);
    int check = 0;
    for (; *callsign; callsign++) {
        const int symbol = (*callsign >= 'a' ? *callsign - 0x20 : *callsign) - 0x20;
        part = add_symbol(part, symbol);
        check ^= symbol;
    }
    *add_symbol(add_symbol(part, FSK_END), check) = (sstv_part){FSK_SPACE_HZ, FSK_GUARD_MS};
}

static double ms_of(const sstv_part *part)
{
    double ms = 0;
    while (part->ms > 0)
        ms += part++->ms;
    return ms;
}

/* The level on the full scale, with chroma centred on 0. */
static float level_in_row(const sender *s, int content, int row)
{
    const uint8_t *c = picture_at(s->picture, s->pixel, row);
    if (content <= SCAN_BLUE || s->mode->colours == SSTV_GREY)
        return c[content <= SCAN_BLUE ? content - SCAN_RED : 0];
    const float light = luma(c[0], c[1], c[2]);
    const bool red = content == SCAN_RED_CHROMA || (content == SCAN_EITHER_CHROMA && s->line % 2 == 0);
    return content <= SCAN_NEXT_LUMA
               ? light
               : ((float)c[red ? 0 : 2] - light) / (red ? RED_CHROMA_SCALE : BLUE_CHROMA_SCALE);
}

static float level_of(const sender *s, int content)
{
    const bool chroma = content > SCAN_NEXT_LUMA;
    const int row = (s->line * s->mode->rows_a_line << s->mode->doubled) + (content == SCAN_NEXT_LUMA);
    const int last_row = row + (s->mode->doubled || (chroma && s->mode->rows_a_line == 2));
    const float level = (level_in_row(s, content, row) + level_in_row(s, content, last_row)) / 2;
    if (chroma)
        return 128 + level * (s->studio ? STUDIO_CHROMA_SPAN / 255.0F : 1);
    return s->studio ? STUDIO_BLACK + level * (STUDIO_WHITE - STUDIO_BLACK) / 255 : level;
}

static const sstv_part *parts_now(const sender *s)
{
    return s->line < 0 ? s->header : s->line < sstv_lines(s->mode) ? s->mode->parts : s->trailer;
}

static void next_tone(sender *s)
{
    if ((parts_now(s) == s->mode->parts && s->part == SSTV_MOST_PARTS) || parts_now(s)[s->part].ms == 0) {
        s->line++;
        s->part = 0;
    }
    const sstv_part *p = &parts_now(s)[s->part];
    s->left_ms = sstv_is_scan(p) ? p->ms / s->mode->width : p->ms;
    if (sstv_is_scan(p))
        s->hz = sstv_level_hz(level_of(s, p->content));
    else if (p->content != TONE_HELD)
        s->hz = p->content != TONE_EITHER ? p->content : s->line % 2 ? SSTV_WHITE_HZ : SSTV_BLACK_HZ;
    s->pixel = sstv_is_scan(p) ? (s->pixel + 1) % s->mode->width : 0;
    if (!s->pixel)
        s->part++;
}

static void *create(int variant, const still_picture *picture, const still_tx_options *options, long *samples,
                    still_error *error)
{
    sender *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    const sstv_mode *m = &sstv_modes[variant];
    *s = (sender){
        .mode = m, .picture = picture, .studio = m->colours != SSTV_RGB && !options->full_levels, .line = -1};
    make_header(m, s->header);
    make_trailer(s->studio, options->callsign, s->trailer);
    const double ms = ms_of(s->header) + sstv_lines(m) * sstv_ms_before(m, NULL) + ms_of(s->trailer);
    *samples = s->samples = lround(ms * SSTV_RATE_HZ / 1000);
    return s;
}

static void read_samples(void *state, float *samples, size_t count)
{
    sender *s = state;
    for (size_t i = 0; i < count; i++, s->at++) {
        samples[i] = (float)(sqrt(2) * sin(TAU * s->cycles) *
                             fmin(1, fmin((double)s->at, (double)(s->samples - s->at)) / RAMP));
        for (double ms = 1000.0 / SSTV_RATE_HZ; ms > 0;) {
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

static const tx_scan scan = {.shape = shape, .create = create, .rate_hz = SSTV_RATE_HZ};

const tx_family tx_sstv = {
    .name = name,
    .purpose = purpose,
    .scan = &scan,
    .read = read_samples,
    .destroy = free,
};
