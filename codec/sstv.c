#include "codec/sstv.h"

/* clang-format off */
#define SYNC(ms) {SSTV_SYNC_HZ, ms}
#define BLACK(ms) {SSTV_BLACK_HZ, ms}
#define MARTIN(ms) 320, 256, 1, SSTV_RGB, {SYNC(4.862), BLACK(0.572), {SCAN_GREEN, ms}, BLACK(0.572), \
    {SCAN_BLUE, ms}, BLACK(0.572), {SCAN_RED, ms}, BLACK(0.572)}
#define SCOTTIE(ms) 320, 256, 1, SSTV_RGB, {BLACK(1.5), {SCAN_GREEN, ms}, BLACK(1.5), {SCAN_BLUE, ms}, \
    SYNC(9), BLACK(1.5), {SCAN_RED, ms}}, .short_ms = 1.5
#define PD(width, height, ms) width, height, 2, SSTV_CHROMA, {SYNC(20), BLACK(2.08), {SCAN_LUMA, ms}, \
    {SCAN_RED_CHROMA, ms}, {SCAN_BLUE_CHROMA, ms}, {SCAN_NEXT_LUMA, ms}}
#define WRAASE(ms) 320, 256, 1, SSTV_RGB, {SYNC(5.5225), BLACK(0.5), {SCAN_RED, ms}, {SCAN_GREEN, ms}, \
    {SCAN_BLUE, ms}}

const sstv_mode sstv_modes[SSTV_MODES] = {
    {"martin1",   44, MARTIN(146.432)},
    {"martin2",   40, MARTIN(73.216)},
    {"scottie1",  60, SCOTTIE(138.24)},
    {"scottie2",  56, SCOTTIE(88.064)},
    {"scottiedx", 76, SCOTTIE(345.6)},
    {"robot36",    8, 320, 240, 1, SSTV_CHROMA, {SYNC(9), BLACK(3), {SCAN_LUMA, 88},
                      {TONE_EITHER, 4.5}, {SSTV_MIDDLE_HZ, 1.5}, {SCAN_EITHER_CHROMA, 44}}},
    {"robot72",   12, 320, 240, 1, SSTV_CHROMA, {SYNC(9), BLACK(3), {SCAN_LUMA, 138},
                      BLACK(4.5), {SSTV_MIDDLE_HZ, 1.5}, {SCAN_RED_CHROMA, 69},
                      {SSTV_WHITE_HZ, 4.5}, {SSTV_MIDDLE_HZ, 1.5}, {SCAN_BLUE_CHROMA, 69}}},
    {"robot8bw",   2, 160, 120, 1, SSTV_GREY, {SYNC(7), {SCAN_LUMA, 60}}, .slack = 0.005},
    {"robot24bw", 10, 320, 240, 1, SSTV_GREY, {SYNC(7), {SCAN_LUMA, 93}}},
    {"pd50",      93, PD(320, 256, 91.52)},
    {"pd90",      99, PD(320, 256, 170.24)},
    {"pd120",     95, PD(640, 496, 121.6)},
    {"pd160",     98, PD(512, 400, 195.584)},
    {"pd180",     96, PD(640, 496, 183.04)},
    {"pd240",     97, PD(640, 496, 244.48)},
    {"pd290",     94, PD(800, 616, 228.8)},
    {"sc2-120",   63, WRAASE(156.5025)},
    {"sc2-180",   55, WRAASE(235)},
};
/* clang-format on */

double sstv_ms_before(const sstv_mode *m, const sstv_part *part)
{
    double ms = 0;
    for (const sstv_part *p = m->parts; p < m->parts + SSTV_MOST_PARTS && p != part; p++)
        ms += p->ms;
    return ms;
}

const sstv_part *sstv_part_with(const sstv_mode *m, int content)
{
    for (const sstv_part *p = m->parts; p < m->parts + SSTV_MOST_PARTS; p++)
        if (p->content == content)
            return p;
    return NULL;
}
