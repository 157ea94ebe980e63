#include "codec/classic/mend.h"

#include <stdlib.h>
#include <string.h>

enum {
    SIDE = STILL_CLASSIC_SIDE,
    MOST_BREAKS = 64,
    FARTHEST_ROWS = 24, /* A gap is bridged over at most this many. */
    OUTLIER_LEVELS = 12,
};

typedef struct {
    word *words;
    int count;
} stream;

/* Puts `shift` lost words before `at`, or with a negative shift takes that many out. */
static void move_rest(stream *s, int at, int shift)
{
    const int room = max_int(s->count, CLASSIC_PIXELS),
              moved = clamp_int(room - at - shift, 0, s->count - at);
    if (moved)
        memmove(s->words + at + shift, s->words + at, (size_t)moved * sizeof *s->words);
    for (int i = at; i < at + shift && i < room; i++)
        s->words[i] = (word){0, WORD_LOST};
    s->count = min_int(s->count + shift, room);
}

/* The mean squared step between the row from `at`, moved by `shift`, and the nearest words above it from
 * before `gap`. Negative if too few can be compared. */
static double mismatch(const stream *s, int gap, int at, int shift)
{
    int sum = 0, compared = 0;
    for (int i = at; i < at + SIDE && i < s->count; i++) {
        const int above = i + shift - ((i + shift - gap) / SIDE + 1) * SIDE;
        if (above < 0 || s->words[i].state == WORD_LOST || s->words[above].state == WORD_LOST)
            continue;
        const int step = abs(s->words[i].level - s->words[above].level);
        sum += step * min_int(step, OUTLIER_LEVELS);
        compared++;
    }
    return compared < SIDE / 4 ? -1 : (double)sum / compared;
}

/* How much better the rows continue with the shift than without: below 1 is better. */
static double fit_with(const stream *s, int gap, int at, int shift)
{
    const double still = mismatch(s, gap, at, 0), moved = mismatch(s, gap, at, shift);
    return still < 0 || moved < 0 ? 1 : (moved + 0.1) / (still + 0.1);
}

/* Makes the one most convincing shift from `least` to `most` at a damaged place. Returns it, or 0. */
static int shift_at_best_break(stream *s, int least, int most, bool ended)
{
    /* A 20 ms packet is a whole number of words and carrier cycles: losing one leaves only a few bad bits. */
    const word_state damage = ended ? WORD_REPAIRED : WORD_LOST;
    double best = ended ? 0.8 : 0.4;
    int best_at = 0, best_shift = 0, tried = 0;
    for (int at = 1, gap = 0; at < s->count && tried < 4 * MOST_BREAKS; at++) {
        if (s->words[at - 1].state < damage)
            gap = at;
        if (gap == at || s->words[at].state >= damage)
            continue;
        tried++;
        for (int shift = max_int(least, gap - at); shift <= most; shift++) {
            const double fit = fit_with(s, gap, at, shift);
            if (fit < best) {
                best = fit;
                best_at = at;
                best_shift = shift;
            }
        }
    }
    move_rest(s, best_at, best_shift);
    return best_shift;
}

/* The words that no break accounts for go to the longest gap, or with none, to where they fit best. */
static void shift_remainder(stream *s, int shift)
{
    int longest = 0, best_at = s->count;
    for (int at = 0, run = 0; at < s->count; at++) {
        run = s->words[at].state == WORD_LOST ? run + 1 : 0;
        best_at = run > longest ? at + 1 : best_at;
        longest = max_int(run, longest);
    }
    double best = 1;
    for (int at = max_int(SIDE, -shift); !longest && at < s->count; at++) {
        const double fit = fit_with(s, at + min_int(shift, 0), at, shift);
        best_at = fit < best ? at : best_at;
        best = fit < best ? fit : best;
    }
    move_rest(s, max_int(best_at, -shift), shift);
}

static void place(stream *s, bool ended)
{
    for (int breaks = 0; breaks < MOST_BREAKS; breaks++) {
        const int missing = CLASSIC_PIXELS - s->count;
        const int least = ended ? clamp_int(missing, 1 - SIDE, 0) : -SIDE / 2,
                  most = ended ? clamp_int(missing, 0, SIDE - 1) : SIDE / 2;
        if (least == most || !shift_at_best_break(s, least, most, ended))
            break;
    }
    if (ended && s->count != CLASSIC_PIXELS)
        shift_remainder(s, CLASSIC_PIXELS - s->count);
    for (int at = s->count; at < CLASSIC_PIXELS; at++)
        s->words[at] = (word){0, WORD_LOST};
}

/* How many steps from `at` the nearest trusted word is; 0 if there is none. */
static int reach(const word *words, int at, int step, int most)
{
    for (int n = 1; n <= most; n++)
        if (words[at + n * step].state <= WORD_REPAIRED)
            return n;
    return 0;
}

/* The mean of the nearest trusted pixels in the four directions, the nearer counting more; -1 if too far. */
static int guess_level(const word *words, int at)
{
    const int x = at % SIDE, y = at / SIDE, steps[4] = {-SIDE, SIDE, -1, 1};
    const int most[4] = {min_int(y, FARTHEST_ROWS), min_int(SIDE - 1 - y, FARTHEST_ROWS), min_int(x, 2),
                         min_int(SIDE - 1 - x, 2)};
    float sum = 0, total = 0;
    for (int way = 0; way < 4; way++) {
        const int n = reach(words, at, steps[way], most[way]);
        if (!n && way < 2 && most[way] > 2)
            return -1;
        if (!n)
            continue;
        sum += (float)words[at + n * steps[way]].level / (float)n;
        total += 1 / (float)n;
    }
    return total > 0 ? nearest_level(sum / total, CLASSIC_WHITE) : -1;
}

void mend_picture(word *words, int count, bool ended, uint8_t *levels, long *lost, long *damaged)
{
    place(&(stream){.words = words, .count = count}, ended);
    *lost = *damaged = 0;
    for (int at = 0; at < CLASSIC_PIXELS; at++) {
        const word w = words[at];
        levels[at] = w.level;
        if (w.state == WORD_GOOD)
            continue;
        *(w.state == WORD_LOST ? lost : damaged) += 1;
        const int guess = w.state == WORD_REPAIRED ? -1 : guess_level(words, at);
        if (guess >= 0 && (w.state == WORD_LOST || abs(guess - w.level) > OUTLIER_LEVELS))
            levels[at] = (uint8_t)guess;
    }
}
