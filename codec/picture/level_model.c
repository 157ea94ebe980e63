#include "codec/picture/level_model.h"

#include <stdlib.h>

enum {
    MOST_LOGIT = 15 * 256, /* odds are kept as log2, in 256ths */
    TAIL_STEPS = 1024,     /* 32 to a spread */
    CURVES = LEVEL_GUESSES + 2,
    STAGES = 4,
    CONTEXTS = 4,
    CONTEXT_SIZE = 4096,
};

typedef struct {
    int32_t logit;
    int32_t count;
} bias; /* the logit has 8 more bits */

struct level_model {
    int white;
    uint8_t log_fraction[256];
    uint16_t chance[2 * MOST_LOGIT + 1];
    uint32_t tail[TAIL_STEPS + 1]; /* the curve's area beyond each step; 2^30 in the middle */
    int32_t weights[STAGES][CURVES];
    bias biases[CONTEXTS][CONTEXT_SIZE];
};

static int32_t log2_of(const level_model *m, uint32_t x)
{
    const int zeros = __builtin_clz(x);
    return (31 - zeros) * 256 + m->log_fraction[x << zeros >> 23 & 0xFF];
}

/* Squaring a number doubles its logarithm, which so gives up a bit at a time. */
static void make_logarithms(level_model *m)
{
    for (uint32_t i = 0; i < 256; i++)
        for (uint32_t x = (2 * i + 513) << 6, bit = 128; bit; bit >>= 1) {
            x = x * x >> 15;
            m->log_fraction[i] |= (uint8_t)(x >> 16 ? bit : 0);
            x >>= x >> 16;
        }
    uint32_t p = 32768;
    for (int logit = 0; logit <= MOST_LOGIT; logit++) {
        while (p < 65535 && log2_of(m, p) - log2_of(m, 65536 - p) < logit)
            p++;
        m->chance[MOST_LOGIT + logit] = (uint16_t)p;
        m->chance[MOST_LOGIT - logit] = (uint16_t)(65536 - p);
    }
}

/* Student's curve with 7 degrees of freedom: (1 + z^2 / 14)^-4, for z in spreads. */
static void make_tail(level_model *m)
{
    uint64_t areas[TAIL_STEPS + 1] = {0};
    const uint64_t width = (uint64_t)14 * 64 * 64;
    for (uint64_t i = TAIL_STEPS; i-- > 0;) {
        const uint64_t root = (width << 24) / (width + (2 * i + 1) * (2 * i + 1)), square = root * root >> 24;
        areas[i] = areas[i + 1] + (square * square >> 21) + 1;
    }
    for (int i = 0; i <= TAIL_STEPS; i++)
        m->tail[i] = (uint32_t)((areas[i] << 30) / areas[0]);
}

level_model *level_model_create(int white, still_error *error)
{
    static const int32_t first_weights[CURVES] = {20000, 7000, 0, 6000, 6000};
    level_model *m = allocate(1, sizeof *m, error);
    if (!m)
        return NULL;
    m->white = white;
    make_logarithms(m);
    make_tail(m);
    for (int stage = 0; stage < STAGES; stage++)
        for (int i = 0; i < CURVES; i++)
            m->weights[stage][i] = first_weights[i];
    return m;
}

typedef struct {
    int32_t centre, reach; /* reach turns a distance into steps of the tail, with 16 bits of fraction */
    uint32_t low, high;    /* the area below the two ends of what the level may still be */
} curve;

/* The area below the boundary between `level` and the next. It rises by at least 1 a level. */
static uint32_t area_below(const level_model *m, const curve *c, int level)
{
    const int32_t distance = level * LEVEL_UNIT + LEVEL_UNIT / 2 - c->centre;
    const int64_t far = (int64_t)abs(distance) * c->reach;
    const int64_t step = far >> 16;
    const uint32_t beyond =
        step >= TAIL_STEPS
            ? 0
            : m->tail[step] - (uint32_t)((m->tail[step] - m->tail[step + 1]) * (far & 0xFFFF) >> 16);
    return (distance < 0 ? beyond : (1U << 31) - beyond) + (uint32_t)(level + 1);
}

typedef struct {
    int low, high, split; /* the level is from low to high: is it above split? */
    int stage, outward;   /* 1 if above is away from the best guess, else -1 */
} question;

static void choose_biases(level_model *m, const level_clues *clues, const question *q, bias *chosen[CONTEXTS])
{
    int pattern = 0, inner = 0, outer = 0;
    for (int i = 0; i < LEVEL_NEIGHBOURS; i++) {
        const int n = clues->neighbours[i], beyond = q->split + (q->outward > 0),
                  within = q->split + (q->outward < 0);
        pattern = 2 * pattern + ((n - beyond) * q->outward >= 0);
        inner += (n == within) * (i < 4 ? 5 : 1);
        outer += (n == beyond) * (i < 4 ? 5 : 1);
    }
    const int size = clamp_int((log2_of(m, (uint32_t)clues->spread) - 512) / 128, 0, 15);
    const int last = (q->low == q->split) + 2 * (q->high == q->split + 1);
    chosen[0] = &m->biases[0][(pattern * 4 + q->stage) * 4 + min_int(size / 3, 3)];
    chosen[1] = &m->biases[1][(inner * 25 + outer) * 4 + q->stage];
    chosen[2] = &m->biases[2][(q->split * 4 + last) * 2 + (q->outward > 0)];
    chosen[3] = &m->biases[3][(size * 4 + clues->kind) * 4 + q->stage];
}

static bool ask(level_model *m, range_coder *coder, const level_clues *clues, const question *q,
                curve *curves, bool above)
{
    int32_t inputs[CURVES], *weights = m->weights[q->stage];
    uint32_t areas[CURVES];
    bias *biases[CONTEXTS];
    choose_biases(m, clues, q, biases);
    int64_t sum = 0;
    for (int i = 0; i < CURVES; i++) {
        areas[i] = area_below(m, &curves[i], q->split);
        inputs[i] = q->outward *
                    clamp_int(log2_of(m, curves[i].high - areas[i]) - log2_of(m, areas[i] - curves[i].low),
                              -MOST_LOGIT, MOST_LOGIT);
        sum += (int64_t)inputs[i] * weights[i];
    }
    for (int i = 0; i < CONTEXTS; i++)
        sum += biases[i]->logit * 256;
    const int32_t chance = m->chance[MOST_LOGIT + clamp_int((int)(sum >> 16), -MOST_LOGIT, MOST_LOGIT)];
    const bool out = range_code(coder, (uint32_t)chance, above == (q->outward > 0));
    const int32_t miss = (out ? 65536 : 0) - chance;
    above = out == (q->outward > 0);
    for (int i = 0; i < CURVES; i++) {
        weights[i] = clamp_int(weights[i] + miss * inputs[i] / 100000, -(1 << 18), 1 << 18);
        *(above ? &curves[i].low : &curves[i].high) = areas[i];
    }
    for (int i = 0; i < CONTEXTS; i++) {
        bias *b = biases[i];
        b->logit = clamp_int(b->logit + miss * 4 / (b->count + 12), -(1 << 20), 1 << 20);
        b->count += b->count < 120 && abs(miss) > 30000;
    }
    return above;
}

int level_code(level_model *m, range_coder *coder, const level_clues *clues, int level)
{
    curve curves[CURVES];
    for (int i = 0; i < CURVES; i++) {
        const int32_t spread = i < LEVEL_GUESSES    ? clues->spread
                               : i == LEVEL_GUESSES ? clues->spread / 2
                                                    : 2 * clues->spread;
        curves[i] = (curve){.centre = clues->guesses[i < LEVEL_GUESSES ? i : 0],
                            .reach = (32 << 16) / spread,
                            .low = 0,
                            .high = (1U << 31) + (uint32_t)m->white + 1};
    }
    /* First which side of the guess, then outwards in growing strides, then by halves. */
    question q = {.low = 0,
                  .high = m->white,
                  .split = clamp_int(clues->guesses[0] / LEVEL_UNIT, 0, m->white - 1),
                  .stage = 0,
                  .outward = 1};
    q.outward = clues->guesses[0] % LEVEL_UNIT < LEVEL_UNIT / 2 ? 1 : -1;
    bool bounded = false;
    for (int asked = 0, stride = 1 + clues->spread / (2 * LEVEL_UNIT); q.low < q.high; asked++) {
        const bool above = ask(m, coder, clues, &q, curves, level > q.split);
        *(above ? &q.low : &q.high) = q.split + above;
        if (!asked)
            q.outward = above ? 1 : -1;
        bounded |= above != (q.outward > 0);
        stride *= asked > 2 && !bounded ? 2 : 1;
        q.split = bounded ? (q.low + q.high) / 2
                          : clamp_int(above ? q.low + stride - 1 : q.high - stride, q.low, q.high - 1);
        q.stage = bounded ? 3 : min_int(asked + 1, 2);
    }
    return q.low;
}

void level_model_destroy(level_model *m)
{
    free(m);
}
