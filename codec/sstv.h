/* The timings of analogue slow-scan television. Brightness is a frequency, and each line has one sync pulse.
 * docs/sstv.md gives the sources. */
#ifndef CODEC_SSTV_H
#define CODEC_SSTV_H

#include "codec/base.h"

enum {
    SSTV_SYNC_HZ = 1200,
    SSTV_BLACK_HZ = 1500,
    SSTV_MIDDLE_HZ = 1900,
    SSTV_WHITE_HZ = 2300,
    SSTV_ONE_HZ = 1100,
    SSTV_ZERO_HZ = 1300,
    SSTV_BIT_MS = 30,
    SSTV_LEADER_MS = 300,
    SSTV_BREAK_MS = 10,
    SSTV_MODES = 18,
    SSTV_MOST_PARTS = 9,
    SSTV_MOST_LINES = 308,
    SSTV_MOST_WIDTH = 800,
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
} sstv_content;

typedef struct {
    int content;
    double ms;
} sstv_part;
typedef enum { SSTV_GREY, SSTV_RGB, SSTV_CHROMA } sstv_colours;

typedef struct {
    const char *name;
    int code; /* in the VIS header */
    int width, height, rows_a_line;
    sstv_colours colours;
    sstv_part parts[SSTV_MOST_PARTS]; /* until one of no length */
    double short_ms;                  /* by which some programs end each scan early, with black */
    double slack;                     /* by which programs differ on the length of a line */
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

/* From the start of the line to that part, or to its end for NULL. */
double sstv_ms_before(const sstv_mode *m, const sstv_part *part);
/* NULL if it has none. */
const sstv_part *sstv_part_with(const sstv_mode *m, int content);

#endif
