#include "codec/sstv.h"

/* clang-format off */
#define SYNC(ms) {SSTV_SYNC_HZ, ms}
#define BLACK(ms) {SSTV_BLACK_HZ, ms}
#define MARTIN(lines, ms) 320, lines, 1, SSTV_RGB, .parts = {SYNC(4.862), BLACK(0.572), {SCAN_GREEN, ms}, BLACK(0.572), \
    {SCAN_BLUE, ms}, BLACK(0.572), {SCAN_RED, ms}, BLACK(0.572)}
#define SCOTTIE(lines, ms) 320, lines, 1, SSTV_RGB, .parts = {BLACK(1.5), {SCAN_GREEN, ms}, BLACK(1.5), {SCAN_BLUE, ms}, \
    SYNC(9), BLACK(1.5), {SCAN_RED, ms}}, .short_ms = 1.5
#define PD(width, height, ms) width, height, 2, SSTV_CHROMA, .parts = {SYNC(20), BLACK(2.08), {SCAN_LUMA, ms}, \
    {SCAN_RED_CHROMA, ms}, {SCAN_BLUE_CHROMA, ms}, {SCAN_NEXT_LUMA, ms}}
#define WRAASE(ms) 320, 256, 1, SSTV_RGB, .parts = {SYNC(5.5225), BLACK(0.5), {SCAN_RED, ms}, {SCAN_GREEN, ms}, \
    {SCAN_BLUE, ms}}
#define PASOKON(hz) 640, 496, 1, SSTV_RGB, .parts = {SYNC(25e3 / (hz)), BLACK(5e3 / (hz)), {SCAN_RED, 640e3 / (hz)}, \
    BLACK(5e3 / (hz)), {SCAN_GREEN, 640e3 / (hz)}, BLACK(5e3 / (hz)), {SCAN_BLUE, 640e3 / (hz)}, BLACK(5e3 / (hz))}
#define MP(ms) 320, 256, 2, SSTV_CHROMA, .parts = {SYNC(9), BLACK(1), {SCAN_LUMA, ms}, {SCAN_RED_CHROMA, ms}, \
    {SCAN_BLUE_CHROMA, ms}, {SCAN_NEXT_LUMA, ms}}, .usually_studio = true
#define MR(width, height, ms) width, height, 1, SSTV_CHROMA, .parts = {SYNC(9), BLACK(1), {SCAN_LUMA, ms}, {TONE_HELD, 0.1}, \
    {SCAN_RED_CHROMA, (ms) / 2.0}, {TONE_HELD, 0.1}, {SCAN_BLUE_CHROMA, (ms) / 2.0}, {TONE_HELD, 0.1}}, \
    .usually_studio = true
#define HALF_HEIGHT .doubled = true, .has_twin = true

const sstv_mode sstv_modes[SSTV_MODES] = {
    {"martin1",   44, MARTIN(256, 146.432)},
    {"martin2",   40, MARTIN(256, 73.216)},
    {"scottie1",  60, SCOTTIE(256, 138.24)},
    {"scottie2",  56, SCOTTIE(256, 88.064)},
    {"scottiedx", 76, SCOTTIE(256, 345.6)},
    {"robot36",    8, 320, 240, 1, SSTV_CHROMA, .parts = {SYNC(9), BLACK(3), {SCAN_LUMA, 88},
                      {TONE_EITHER, 4.5}, {SSTV_MIDDLE_HZ, 1.5}, {SCAN_EITHER_CHROMA, 44}}},
    {"robot72",   12, 320, 240, 1, SSTV_CHROMA, .parts = {SYNC(9), BLACK(3), {SCAN_LUMA, 138},
                      BLACK(4.5), {SSTV_MIDDLE_HZ, 1.5}, {SCAN_RED_CHROMA, 69},
                      {SSTV_WHITE_HZ, 4.5}, {SSTV_MIDDLE_HZ, 1.5}, {SCAN_BLUE_CHROMA, 69}}},
    {"robot8bw",   2, 160, 120, 1, SSTV_GREY, .parts = {SYNC(7), {SCAN_LUMA, 60}}, .slack = 0.005},
    {"robot24bw", 10, 320, 240, 1, SSTV_GREY, .parts = {SYNC(7), {SCAN_LUMA, 93}}},
    {"pd50",      93, PD(320, 256, 91.52)},
    {"pd90",      99, PD(320, 256, 170.24)},
    {"pd120",     95, PD(640, 496, 121.6)},
    {"pd160",     98, PD(512, 400, 195.584)},
    {"pd180",     96, PD(640, 496, 183.04)},
    {"pd240",     97, PD(640, 496, 244.48)},
    {"pd290",     94, PD(800, 616, 228.8)},
    {"sc2-120",   63, WRAASE(156.5025)},
    {"sc2-180",   55, WRAASE(235)},
    {"sc2-60",    59, WRAASE(78.128)},
    {"martin3",   36, MARTIN(128, 146.432), HALF_HEIGHT},
    {"martin4",   32, MARTIN(128, 73.216), HALF_HEIGHT},
    {"scottie3",  52, SCOTTIE(128, 138.24), HALF_HEIGHT},
    {"scottie4",  48, SCOTTIE(128, 88.064), HALF_HEIGHT},
    {"robot12",    0, 160, 120, 1, SSTV_CHROMA, .parts = {SYNC(6), BLACK(2), {SCAN_LUMA, 176 / 3.0}, {TONE_EITHER, 3},
                      {SSTV_MIDDLE_HZ, 1}, {SCAN_EITHER_CHROMA, 88 / 3.0}}, .has_twin = true},
    {"robot12bw",  6, 160, 120, 1, SSTV_GREY, .parts = {SYNC(6), BLACK(2), {SCAN_LUMA, 92}},
                      .has_twin = true, .odd_parity = true, .usually_studio = true},
    {"robot24",    4, 160, 120, 1, SSTV_CHROMA, .parts = {SYNC(6), BLACK(2), {SCAN_LUMA, 92},
                      BLACK(3), {SSTV_MIDDLE_HZ, 1}, {SCAN_RED_CHROMA, 46},
                      {SSTV_WHITE_HZ, 3}, {SSTV_MIDDLE_HZ, 1}, {SCAN_BLUE_CHROMA, 46}}, .usually_studio = true},
    {"pasokon3", 113, PASOKON(4800)},
    {"pasokon5", 114, PASOKON(3200)},
    {"pasokon7", 115, PASOKON(2400)},
    {"mp73",  0x2523, MP(140)},
    {"mp115", 0x2923, MP(223)},
    {"mp140", 0x2A23, MP(270)},
    {"mp175", 0x2C23, MP(340)},
    {"mr73",  0x4523, MR(320, 256, 138)},
    {"mr90",  0x4623, MR(320, 256, 171)},
    {"mr115", 0x4923, MR(320, 256, 220)},
    {"mr140", 0x4A23, MR(320, 256, 269)},
    {"mr175", 0x4C23, MR(320, 256, 337)},
    {"ml180", 0x8523, MR(640, 496, 176.5)},
    {"ml240", 0x8623, MR(640, 496, 236.5)},
    {"ml280", 0x8923, MR(640, 496, 277.5)},
    {"ml320", 0x8A23, MR(640, 496, 317.5)},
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

bool sstv_callsign_check(const char *callsign, still_error *error)
{
    size_t length = 0;
    for (; callsign && callsign[length]; length++) {
        const char c = callsign[length];
        if (!(c >= '0' && c <= '9') && !((c | 0x20) >= 'a' && (c | 0x20) <= 'z') && c != '/' && c != '-')
            return FAIL(error, "a callsign has only letters, digits, / and -");
    }
    return length <= FSK_MOST_LETTERS || FAIL(error, "a callsign has at most %d letters", FSK_MOST_LETTERS);
}

sstv_mode sstv_mode_at_speed(const sstv_mode *m, double speed)
{
    sstv_mode played = *m;
    for (int i = 0; i < SSTV_MOST_PARTS; i++)
        played.parts[i].ms /= speed;
    played.short_ms /= speed;
    played.too_fast = speed - 1;
    return played;
}
