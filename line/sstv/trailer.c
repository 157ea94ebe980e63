#include "line/sstv/trailer.h"

enum { LATEST_START = 800 * IQ_MS }; /* of the first symbol; MMSSTV has it at 422 ms */
#define LEAST_MARK_SHARE 0.4F        /* about 0 dB; white noise has 0.02 */
#define LEAST_MARGIN 0.15F           /* between a bit's two tones, as a mean over the opening */

static double offset_of(const track *k)
{
    return k->marks[k->count - 1].offset_hz;
}

/* In samples. */
static int64_t as_played(const track *k, double ms)
{
    return llround(ms * IQ_MS / sstv_speed(k->start.mode));
}

static float share_of(const iq_buffer *t, const track *k, int64_t from, double ms, double hz)
{
    float share;
    iq_tone(t, from, 1, (int)as_played(k, ms), heard_hz(k->start.mode, hz, offset_of(k)), &share);
    return share;
}

static float mark_share(const iq_buffer *t, const track *k, int white, int black)
{
    const int64_t from = llround(track_end(k)) + IQ_MS;
    return fminf(share_of(t, k, from, SSTV_MARK_MS - 2, sstv_level_hz(white)),
                 share_of(t, k, from + as_played(k, SSTV_MARK_MS), SSTV_MARK_MS - 2, sstv_level_hz(black)));
}

sstv_levels trailer_levels(const iq_buffer *t, const track *k)
{
    const float full = mark_share(t, k, 255, 0), studio = mark_share(t, k, STUDIO_WHITE, STUDIO_BLACK);
    return fmaxf(full, studio) < LEAST_MARK_SHARE ? LEVELS_UNKNOWN
           : studio > full                        ? LEVELS_STUDIO
                                                  : LEVELS_FULL;
}

static int64_t bits_long(const track *k, int bits)
{
    return as_played(k, bits * FSK_BIT_MS);
}

/* Above 0 for a one. */
static float margin(const iq_buffer *t, const track *k, int64_t from)
{
    return share_of(t, k, from, FSK_BIT_MS, FSK_MARK_HZ) - share_of(t, k, from, FSK_BIT_MS, FSK_SPACE_HZ);
}

static int symbol_at(const iq_buffer *t, const track *k, int64_t from)
{
    int symbol = 0;
    for (int i = 0; i < FSK_SYMBOL_BITS; i++)
        symbol |= (margin(t, k, from + bits_long(k, i)) > 0) << i;
    return symbol;
}

/* The time of the first symbol, by the end of the guard, the mark and that symbol itself; -1 if there is
 * none. */
static int64_t find_opening(const iq_buffer *t, const track *k, int64_t end)
{
    enum { BEFORE = 4, BITS = BEFORE + FSK_SYMBOL_BITS, PATTERN = FSK_START << BEFORE | 1 << (BEFORE - 1) };
    float most = LEAST_MARGIN * BITS;
    int64_t best = -1;
    for (int64_t at = end + bits_long(k, BEFORE); at < end + LATEST_START; at += 2 * IQ_MS) {
        float sum = 0;
        for (int i = 0; i < BITS && sum > -LEAST_MARGIN; i++)
            sum += (PATTERN >> i & 1 ? 1.0F : -1.0F) * margin(t, k, at + bits_long(k, i - BEFORE));
        best = sum > most ? at : best;
        most = fmaxf(most, sum);
    }
    return best;
}

bool trailer_callsign(const iq_buffer *t, const track *k, char callsign[FSK_MOST_LETTERS + 1])
{
    char letters[FSK_MOST_LETTERS + 2] = "";
    callsign[0] = 0;
    const int64_t end = llround(track_end(k)), symbol_long = bits_long(k, FSK_SYMBOL_BITS);
    const int64_t opening = find_opening(t, k, end);
    if (opening < 0)
        return t->end > end + LATEST_START + symbol_long;
    for (int count = 0, check = 0; count <= FSK_MOST_LETTERS; count++) {
        const int64_t at = opening + bits_long(k, (count + 1) * FSK_SYMBOL_BITS);
        if (at + 2 * symbol_long > t->end)
            return false;
        const int symbol = symbol_at(t, k, at);
        if (symbol == FSK_END) {
            if (symbol_at(t, k, at + symbol_long) == check)
                memcpy(callsign, letters, (size_t)count + 1);
            break;
        }
        letters[count] = (char)(symbol + 0x20);
        check ^= symbol;
    }
    return true;
}
