/* The timings of analogue slow-scan television. Brightness is a frequency, and each line has one sync pulse.
 * docs/sstv.md gives the sources. */
#ifndef CODEC_SSTV_H
#define CODEC_SSTV_H

#include "codec/base.h"

enum {
    SSTV_RATE_HZ = 8000, /* samples a second, at which it is made and read here */
    SSTV_SYNC_HZ = 1200,
    SSTV_BLACK_HZ = 1500,
    SSTV_MIDDLE_HZ = 1900,
    SSTV_WHITE_HZ = 2300,
    SSTV_ONE_HZ = 1100,
    SSTV_ZERO_HZ = 1300,
    SSTV_BIT_MS = 30,
    SSTV_LEADER_MS = 300,
    SSTV_BREAK_MS = 10,
    SSTV_MODES = 42,
    SSTV_MOST_PARTS = 9,
    SSTV_MOST_LINES = 496,
    SSTV_MOST_WIDTH = 800,
    SSTV_LONG_CODE = 0x23, /* the first byte of a header of sixteen bits */
};

/* Studio levels (ITU-R BT.601): luma from 16 to 235 and chroma from 16 to 240, where full levels have 0 to
 * 255. After its last line stillphone sends its own white and its own black, each for SSTV_MARK_MS. */
enum { STUDIO_BLACK = 16, STUDIO_WHITE = 235, STUDIO_CHROMA_SPAN = 224, SSTV_MARK_MS = 15 };

/* The identification after a picture: a pause at black, a guard of spaces, one mark, and then symbols of six
 * bits, the lowest first. They are FSK_START, each letter less 0x20, FSK_END, and the exclusive or of the
 * letters. */
enum {
    FSK_MARK_HZ = 1900,
    FSK_SPACE_HZ = 2100,
    FSK_BIT_MS = 22,
    FSK_PAUSE_MS = 300,
    FSK_GUARD_MS = 100,
    FSK_SYMBOL_BITS = 6,
    FSK_START = 0x2A,
    FSK_END = 0x01,
    FSK_MOST_LETTERS = 16,
};

/* What a part of a line holds, where it is not a tone in hertz. */
typedef enum {
    SCAN_RED = 1,
    SCAN_GREEN,
    SCAN_BLUE,
    SCAN_LUMA,
    SCAN_NEXT_LUMA, /* of the line's first and second row */
    SCAN_RED_CHROMA,
    SCAN_BLUE_CHROMA,
    SCAN_EITHER_CHROMA, /* red on even lines, blue on odd */
    TONE_EITHER,        /* black on even lines, white on odd */
    TONE_HELD,          /* the tone of the last pixel */
} sstv_content;

typedef struct {
    int content;
    double ms;
} sstv_part;
typedef enum { SSTV_GREY, SSTV_RGB, SSTV_CHROMA } sstv_colours;

typedef struct { /* NOLINT(clang-analyzer-optin.performance.Padding): in the order of the table's columns */
    const char *name;
    int code; /* in the VIS header: seven bits, or sixteen */
    int width, height, rows_a_line;
    sstv_colours colours;
    sstv_part parts[SSTV_MOST_PARTS]; /* until one of no length */
    double short_ms;                  /* by which some programs end each scan early, with black */
    double slack;                     /* by which programs differ on the length of a line */
    bool doubled;                     /* a line is two rows high */
    bool has_twin;                    /* an earlier mode has lines as long, so only its header tells it */
    bool odd_parity;                  /* as MMSSTV and QSSTV have it */
    bool usually_studio;              /* its levels, where nothing shows them */
    double too_fast;                  /* 0 in the table; 0.01 in a copy for sound that is played 1 % fast */
} sstv_mode;

extern const sstv_mode sstv_modes[SSTV_MODES];

static inline bool sstv_is_scan(const sstv_part *part)
{
    return part->content < TONE_EITHER;
}

static inline int sstv_lines(const sstv_mode *m)
{
    return m->height / m->rows_a_line;
}

static inline double sstv_level_hz(double level)
{
    return SSTV_BLACK_HZ + (SSTV_WHITE_HZ - SSTV_BLACK_HZ) / 255.0 * level;
}

static inline double sstv_speed(const sstv_mode *m)
{
    return 1 + m->too_fast;
}

/* A copy whose times are as they are at that speed. Its frequencies are still the table's. */
sstv_mode sstv_mode_at_speed(const sstv_mode *m, double speed);
/* NULL is none. */
bool sstv_callsign_check(const char *callsign, still_error *error);
/* The time from the start of the line to that part, or to the line's end if the part is NULL. */
double sstv_ms_before(const sstv_mode *m, const sstv_part *part);
/* NULL if it has none. */
const sstv_part *sstv_part_with(const sstv_mode *m, int content);

#endif
