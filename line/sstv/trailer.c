#include "line/sstv/trailer.h"

enum {
    BIT = FSK_BIT_MS * IQ_MS,
    SYMBOL = FSK_SYMBOL_BITS * BIT,
    LATEST_START = 800 * IQ_MS, /* of the first symbol; MMSSTV has it at 422 ms */
};
#define LEAST_MARK_SHARE 0.4F /* about 0 dB; white noise has 0.02 */
#define LEAST_MARGIN 0.15F    /* between a bit's two tones, as a mean over the opening */

static float share_of(const iq_buffer *t, int64_t from, int length, double hz)
{
    float share;
    iq_tone(t, from, 1, length, hz, &share);
    return share;
}

static float mark_share(const iq_buffer *t, double end, double offset_hz, int white, int black)
{
    enum { LENGTH = (SSTV_MARK_MS - 2) * IQ_MS };
    const int64_t from = llround(end) + IQ_MS;
    return fminf(share_of(t, from, LENGTH, sstv_level_hz(white) + offset_hz),
                 share_of(t, from + SSTV_MARK_MS * IQ_MS, LENGTH, sstv_level_hz(black) + offset_hz));
}

sstv_levels trailer_levels(const iq_buffer *t, double end, double offset_hz)
{
    const float full = mark_share(t, end, offset_hz, 255, 0),
                studio = mark_share(t, end, offset_hz, STUDIO_WHITE, STUDIO_BLACK);
    return fmaxf(full, studio) < LEAST_MARK_SHARE ? LEVELS_UNKNOWN
           : studio > full                        ? LEVELS_STUDIO
                                                  : LEVELS_FULL;
}

/* Above 0 for a one. */
static float margin(const iq_buffer *t, int64_t from, double offset_hz)
{
    return share_of(t, from, BIT, FSK_MARK_HZ + offset_hz) - share_of(t, from, BIT, FSK_SPACE_HZ + offset_hz);
}

static int symbol_at(const iq_buffer *t, int64_t from, double offset_hz)
{
    int symbol = 0;
    for (int i = 0; i < FSK_SYMBOL_BITS; i++)
        symbol |= (margin(t, from + i * BIT, offset_hz) > 0) << i;
    return symbol;
}

/* The time of the first symbol, by the end of the guard, the mark and that symbol itself; -1 if there is
 * none. */
static int64_t find_opening(const iq_buffer *t, int64_t end, double offset_hz)
{
    enum { BEFORE = 4, BITS = BEFORE + FSK_SYMBOL_BITS, PATTERN = FSK_START << BEFORE | 1 << (BEFORE - 1) };
    float most = LEAST_MARGIN * BITS;
    int64_t best = -1;
    for (int64_t at = end + BEFORE * BIT; at < end + LATEST_START; at += 2 * IQ_MS) {
        float sum = 0;
        for (int i = 0; i < BITS && sum > -LEAST_MARGIN; i++)
            sum += (PATTERN >> i & 1 ? 1.0F : -1.0F) * margin(t, at + (i - BEFORE) * BIT, offset_hz);
        best = sum > most ? at : best;
        most = fmaxf(most, sum);
    }
    return best;
}

bool trailer_callsign(const iq_buffer *t, double end, double offset_hz, char callsign[FSK_MOST_LETTERS + 1])
{
    char letters[FSK_MOST_LETTERS + 2] = "";
    callsign[0] = 0;
    const int64_t opening = find_opening(t, llround(end), offset_hz);
    if (opening < 0)
        return (double)t->end > end + LATEST_START + SYMBOL;
    for (int count = 0, check = 0; count <= FSK_MOST_LETTERS; count++) {
        const int64_t at = opening + (count + 1) * SYMBOL;
        if (at + 2 * SYMBOL > t->end)
            return false;
        const int symbol = symbol_at(t, at, offset_hz);
        if (symbol == FSK_END) {
            if (symbol_at(t, at + SYMBOL, offset_hz) == check)
                memcpy(callsign, letters, (size_t)count + 1);
            break;
        }
        letters[count] = (char)(symbol + 0x20);
        check ^= symbol;
    }
    return true;
}
