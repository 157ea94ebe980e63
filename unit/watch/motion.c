#include "unit/watch/motion.h"

#include <stdlib.h>

#include "line/dsp.h"

enum {
    WIDTH = 64,
    HEIGHT = 48,
    CELLS = WIDTH * HEIGHT,
    ORIGINAL_HEIGHT = 256,
    KEPT = 5,
    TERMS = 9,
    ROUNDS = 5
};
#define KEEP_SECONDS 0.25
#define NOISE_DEVIATIONS 4.0F
#define LIGHTS_ON 2.5F /* brighter by this much, the view shows what could not be seen before */

struct motion {
    motion_rule rule;
    int count, suspicions;
    double kept_at, seen_at;
    uint8_t kept[KEPT][WIDTH * ORIGINAL_HEIGHT]; /* the latest first */
};

motion *motion_create(motion_rule rule, still_error *error)
{
    motion *m = allocate(1, sizeof *m, error);
    if (m)
        m->rule = (motion_rule){.original = rule.original,
                                .threshold = rule.threshold > 0 ? rule.threshold
                                             : rule.original    ? 64
                                                                : 12,
                                .area = rule.area > 0   ? rule.area
                                        : rule.original ? 0.25
                                                        : 0.03};
    return m;
}

still_shape motion_shape(const motion *m)
{
    return (still_shape){.width = WIDTH,
                         .height = m->rule.original ? ORIGINAL_HEIGHT : HEIGHT,
                         .channels = 1,
                         .bits = 8,
                         .fit = STILL_FIT_STRETCH};
}

/* A gain that bends across the view, a change of gamma, and an offset. */
static void light_terms(const uint8_t *before, int cell, float terms[TERMS])
{
    const int column = cell % WIDTH, row = cell / WIDTH;
    const float x = (float)column / WIDTH * 2 - 1, y = (float)row / HEIGHT * 2 - 1,
                level = (float)before[cell] / 128;
    memcpy(terms,
           (float[TERMS]){level, 1, level * x, level * y, level * x * x, level * x * y, level * y * y,
                          level * level, level * level * level},
           TERMS * sizeof *terms);
}

/* Weighted least squares, for the change from `before` with each row's gain taken out. */
static void fit_light(const uint8_t *before, const uint8_t *now, const float *row_gains, const float *weights,
                      double *light)
{
    double a[TERMS][TERMS + 1] = {{0}};
    for (int cell = 0; cell < CELLS; cell += 1 + cell % 3) {
        float terms[TERMS + 1];
        light_terms(before, cell, terms);
        terms[TERMS] = ((float)now[cell] + 4) / row_gains[cell / WIDTH] - 4 - (float)before[cell];
        for (int i = 0; i < TERMS; i++)
            for (int j = 0; j <= TERMS; j++)
                a[i][j] += weights[cell] * terms[i] * terms[j];
    }
    for (int i = 0; i < TERMS; i++)
        a[i][i] += i < 2 ? 0.01 : 0.3;
    for (int i = 0; i < TERMS; i++)
        for (int other = 0; other < TERMS; other++) {
            const double factor = other == i ? 0 : a[other][i] / a[i][i];
            for (int j = 0; j <= TERMS; j++)
                a[other][j] -= factor * a[i][j];
        }
    for (int i = 0; i < TERMS; i++)
        light[i] = a[i][TERMS] / a[i][i];
}

static float median_of(const float *values, int count, int step, bool sizes)
{
    float copy[CELLS] = {0};
    for (int i = 0; i < count / step; i++)
        copy[i] = sizes ? fabsf(values[i * step]) : values[i * step];
    return median(copy, count / step);
}

/* What the light does not explain. Flicker under a rolling shutter is a gain for each row. */
static void find_misses(const uint8_t *before, const uint8_t *now, const double *light, float *row_gains,
                        float *misses)
{
    for (int from = 0; from < CELLS; from += WIDTH) {
        float expected[WIDTH], gains[WIDTH], terms[TERMS];
        for (int x = 0; x < WIDTH; x++) {
            light_terms(before, from + x, terms);
            expected[x] = before[from + x];
            for (int i = 0; i < TERMS; i++)
                expected[x] += (float)light[i] * terms[i];
            gains[x] = ((float)now[from + x] + 4) / (clampf(expected[x], 0, 255) + 4);
        }
        const float gain = row_gains[from / WIDTH] = clampf(median(gains, WIDTH), 0.6F, 1.67F);
        for (int x = 0; x < WIDTH; x++) {
            const float miss = (float)now[from + x] - clampf((expected[x] + 4) * gain - 4, 0, 255);
            misses[from + x] =
                before[from + x] >= 250 && miss > 0 ? 0 : miss; /* it was brighter than white */
        }
    }
}

static float brightness(const uint8_t *levels)
{
    float values[CELLS];
    for (int i = 0; i < CELLS; i++)
        values[i] = levels[i];
    return median_of(values, CELLS, 5, false) + 4;
}

static double moved(const uint8_t *before, const uint8_t *now, float threshold)
{
    const float brighter = brightness(now) / brightness(before);
    if (brighter > LIGHTS_ON)
        return 0;
    float misses[CELLS], weights[CELLS], row_gains[HEIGHT];
    double light[TERMS] = {128 * (brighter - 1)};
    for (int round = 0; round < ROUNDS; round++) {
        find_misses(before, now, light, row_gains, misses);
        const float spread = 3 * median_of(misses, CELLS, 5, true) + 2;
        for (int i = 0; i < CELLS; i++)
            weights[i] = now[i] >= 250 || before[i] >= 250
                             ? 0
                             : 1 / powf(1 + misses[i] * misses[i] / (spread * spread), 2);
        fit_light(before, now, row_gains, weights, light);
    }
    find_misses(before, now, light, row_gains, misses);
    const float limit = fmaxf(threshold, NOISE_DEVIATIONS * 1.48F * median_of(misses, CELLS, 5, true));
    int count = 0;
    for (int i = WIDTH; i < CELLS - WIDTH; i++) /* a lone cell is noise */
        count += fabsf(misses[i]) >= limit &&
                 (fabsf(misses[i - 1]) >= limit || fabsf(misses[i + 1]) >= limit) &&
                 (fabsf(misses[i - WIDTH]) >= limit || fabsf(misses[i + WIDTH]) >= limit);
    return (double)count / CELLS;
}

static double see_room(motion *m, const uint8_t *now, double seconds)
{
    const float threshold = (float)m->rule.threshold;
    const double share = m->count ? moved(m->kept[m->count - 1], now, threshold) : 0;
    /* It must still be moving, or the alarm would be for the place where someone was. */
    const bool suspect =
        share >= m->rule.area && moved(m->kept[m->count > 1 && seconds - m->kept_at < KEEP_SECONDS / 2], now,
                                       threshold) >= m->rule.area / 8;
    m->suspicions = suspect ? m->suspicions + 1 : 0;
    const bool sure = m->suspicions > (seconds - m->seen_at < KEEP_SECONDS); /* one odd frame is a glitch */
    m->seen_at = seconds;
    if (!m->count || seconds - m->kept_at >= KEEP_SECONDS - 1e-6) {
        m->count = min_int(m->count + 1, seconds - m->kept_at > 2 * KEEP_SECONDS ? 1 : KEPT);
        memmove(m->kept[1], m->kept[0], (KEPT - 1) * sizeof m->kept[0]);
        memcpy(m->kept[0], now, CELLS);
        m->kept_at = seconds;
    }
    return sure ? share : 0;
}

double motion_see(motion *m, const still_picture *capture, double seconds)
{
    if (!m->rule.original)
        return see_room(m, capture->levels, seconds);
    const size_t size = sizeof m->kept[0];
    double differing = 0;
    for (size_t i = 0; m->count && i < size; i++)
        differing += abs(capture->levels[i] - m->kept[0][i]) >= m->rule.threshold;
    memcpy(m->kept[0], capture->levels, size);
    m->count = 1;
    return differing >= m->rule.area * (double)size ? differing / (double)size : 0;
}

void motion_destroy(motion *m)
{
    free(m);
}
