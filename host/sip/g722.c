#include "host/sip/g722.h"

#include <math.h>
#include <string.h>

/* The tables are those of the standard. Fractions have 15 bits. */

/* The first half of the QMF, which is symmetric. */
static const int qmf[G722_TAPS / 2] = {3, -11, -11, 53, 12, -156, 32, 362, -210, -805, 951, 3876};

/* The lower band has 30 sizes of each sign. These are the upper ends of all but the last, and their middles.
 */
static const int lower_limits[] = {35,   72,   110,  150,  190,  233,  276,  323,  370,  422,
                                   473,  530,  587,  650,  714,  786,  858,  940,  1023, 1121,
                                   1219, 1339, 1458, 1612, 1765, 1980, 2195, 2557, 2919};
static const int lower_sizes[] = {136,  432,   728,   1040,  1360,  1688,  2032,  2400,  2776,  3168,
                                  3576, 4008,  4464,  4944,  5456,  6000,  6576,  7192,  7856,  8576,
                                  9360, 10232, 11192, 12280, 13512, 14984, 16704, 19008, 21904, 24808};
/* The predictor is told only the top four bits, so that the last two may be dropped on the way. */
static const int coarse_sizes[] = {0, 1200, 2584, 4240, 6288, 8968, 12896, 20456};
static const int coarse_growths[] = {-60, -30, 58, 172, 334, 538, 1198, 3042};

enum { UPPER_LIMIT = 564 };
static const int upper_sizes[] = {1616, 7408}, upper_growths[] = {-214, 798};

enum {
    LOWER_MOST_LOG_STEP = 18432,
    UPPER_MOST_LOG_STEP = 22528,
    LOWER_STEP_SHIFT = 8,
    UPPER_STEP_SHIFT = 10
};

static int saturate(int value)
{
    return clamp_int(value, INT16_MIN, INT16_MAX);
}

static int times(int a, int fraction)
{
    return a * fraction >> 15;
}

static int agreement(int a, int b)
{
    return (a < 0) == (b < 0) ? 1 : -1;
}

/* A logarithm has 2048 to the octave, of which the top five bits count. */
static int step_of(const g722_band *b, int shift)
{
    const int mantissa = (int)lrintf(2048 * exp2f((float)(b->log_step >> 6 & 31) / 32));
    return (mantissa << (b->log_step >> 11) >> shift) * 4;
}

static void adapt_poles(g722_band *b, int partly_rebuilt)
{
    const int with_last = agreement(partly_rebuilt, b->partly_rebuilt[0]);
    const int with_second = agreement(partly_rebuilt, b->partly_rebuilt[1]);
    const int pull = saturate(-with_last * saturate(4 * b->poles[0])) >> 7;
    b->poles[1] = clamp_int(pull + 128 * with_second + times(b->poles[1], 32512), -12288, 12288);
    const int most = 15360 - b->poles[1];
    b->poles[0] = clamp_int(192 * with_last + times(b->poles[0], 32640), -most, most);
    b->partly_rebuilt[1] = b->partly_rebuilt[0];
    b->partly_rebuilt[0] = partly_rebuilt;
}

static void adapt_zeros(g722_band *b, int difference)
{
    for (int i = 0; i < G722_ZEROS; i++) {
        const int pull = difference ? 128 * agreement(difference, b->differences[i]) : 0;
        b->zeros[i] = saturate(pull + times(b->zeros[i], 32640));
    }
    memmove(b->differences + 1, b->differences, (G722_ZEROS - 1) * sizeof *b->differences);
    b->differences[0] = difference;
}

/* Takes the quantized difference, and estimates the next sample. */
static void adapt(g722_band *b, int difference, int growth, int most_log_step)
{
    b->log_step = clamp_int((b->log_step * 127 >> 7) + growth, 0, most_log_step);
    b->rebuilt[1] = b->rebuilt[0];
    b->rebuilt[0] = saturate(b->estimate + difference);
    adapt_poles(b, saturate(b->from_zeros + difference));
    adapt_zeros(b, difference);
    int from_poles = 0, from_zeros = 0;
    for (int i = 0; i < 2; i++)
        from_poles += times(saturate(2 * b->rebuilt[i]), b->poles[i]);
    for (int i = 0; i < G722_ZEROS; i++)
        from_zeros += times(saturate(2 * b->differences[i]), b->zeros[i]);
    b->from_zeros = saturate(from_zeros);
    b->estimate = saturate(saturate(from_poles) + b->from_zeros);
}

/* Codes 61 down to 32 are the positive sizes. The negative ones are 63, 62, and then 31 down to 4. */
static int lower_code(int size, bool is_negative)
{
    if (!is_negative)
        return 61 - size;
    return size < 2 ? 63 - size : 33 - size;
}

static int lower_value(int code)
{
    if (code >= 62)
        return -lower_sizes[63 - code];
    if (code >= 32)
        return lower_sizes[61 - code];
    return -lower_sizes[code < 4 ? 0 : 33 - code];
}

/* Both of these give the sample that the code stands for. */
static int take_lower_code(g722_band *b, int code)
{
    const int step = step_of(b, LOWER_STEP_SHIFT);
    const int sample = b->estimate + times(step, lower_value(code));
    const int top = code >> 2;
    const int size = top >= 8 ? 15 - top : (8 - top) % 8;
    adapt(b, times(step, top >= 8 ? coarse_sizes[size] : -coarse_sizes[size]), coarse_growths[size],
          LOWER_MOST_LOG_STEP);
    return clamp_int(sample, -16384, 16383);
}

static int take_upper_code(g722_band *b, int code)
{
    const int size = code & 1 ? 0 : 1;
    const int difference =
        times(step_of(b, UPPER_STEP_SHIFT), code & 2 ? upper_sizes[size] : -upper_sizes[size]);
    const int sample = b->estimate + difference;
    adapt(b, difference, upper_growths[size], UPPER_MOST_LOG_STEP);
    return clamp_int(sample, -16384, 16383);
}

static int size_of(int difference)
{
    return difference < 0 ? -difference - 1 : difference;
}

static int quantize_lower(const g722_band *b, int sample)
{
    const int difference = saturate(sample - b->estimate);
    const int step = step_of(b, LOWER_STEP_SHIFT);
    int size = 0;
    while (size < COUNT(lower_limits) && size_of(difference) >= lower_limits[size] * step >> 12)
        size++;
    return lower_code(size, difference < 0);
}

static int quantize_upper(const g722_band *b, int sample)
{
    const int difference = saturate(sample - b->estimate);
    const bool is_small = size_of(difference) < UPPER_LIMIT * step_of(b, UPPER_STEP_SHIFT) >> 12;
    return (difference < 0 ? 0 : 2) | (is_small ? 1 : 0);
}

/* Gives the filter's sums over the even taps and over the odd ones. */
static void filter_pair(g722 *s, int first, int second, int sums[2])
{
    memmove(s->past, s->past + 2, (G722_TAPS - 2) * sizeof *s->past);
    s->past[G722_TAPS - 2] = first;
    s->past[G722_TAPS - 1] = second;
    sums[0] = sums[1] = 0;
    for (int i = 0; i < G722_TAPS; i++)
        sums[i % 2] += s->past[i] * qmf[min_int(i, G722_TAPS - 1 - i)];
}

uint8_t g722_encode_pair(g722 *s, const int16_t pair[2])
{
    int sums[2];
    filter_pair(s, pair[0], pair[1], sums);
    const int lower = quantize_lower(&s->lower, (sums[1] + sums[0]) >> 14);
    const int upper = quantize_upper(&s->upper, (sums[1] - sums[0]) >> 14);
    take_lower_code(&s->lower, lower);
    take_upper_code(&s->upper, upper);
    return (uint8_t)(upper << 6 | lower);
}

void g722_decode_pair(g722 *s, uint8_t code, int16_t pair[2])
{
    const int lower = take_lower_code(&s->lower, code & 63);
    const int upper = take_upper_code(&s->upper, code >> 6);
    int sums[2];
    filter_pair(s, lower + upper, lower - upper, sums);
    pair[0] = (int16_t)saturate(sums[1] >> 11);
    pair[1] = (int16_t)saturate(sums[0] >> 11);
}
