#include "codec/picture/regression.h"

#include <stdlib.h>
#include <string.h>

enum {
    CELLS = TERMS * TERMS,
    WEIGHT_BITS = 14,
    MOST_WEIGHT = 2 << WEIGHT_BITS,
    MOST_TERM = 1023, /* its square, 1024 times over, fits 31 bits */
    NEAR_FADE = 2,    /* a quarter is forgotten with each row and column */
    WHOLE_FADE = 10,
    WHOLE_SHARE = 6, /* the whole picture counts as 16 samples close by */
    RIDGE = 20000,   /* about five samples' worth of error */
};

struct regression {
    int columns;
    int32_t weights[FEATURES];
    moments left, *above, *ahead; /* per column: the column itself; it and all to its right */
    moments store[];
};

regression *regression_create(int columns, still_error *error)
{
    regression *r = allocate(1, sizeof *r + 2 * (size_t)(columns + 1) * sizeof(moments), error);
    if (r) {
        r->above = r->store;
        r->ahead = r->store + columns + 1;
    }
    return r;
}

void regression_begin_pass(regression *r, int columns, const global_fit *h)
{
    r->columns = columns;
    memset(r->above, 0, (size_t)columns * sizeof(moments));
    memset(&r->ahead[columns], 0, sizeof(moments));
    memcpy(r->weights, h->weights, sizeof r->weights);
}

void regression_begin_row(regression *r)
{
    memset(&r->left, 0, sizeof r->left);
    for (int c = r->columns - 1; c >= 0; c--) {
        int32_t *restrict to = r->ahead[c].of;
        const int32_t *restrict right = r->ahead[c + 1].of, *restrict own = r->above[c].of;
        for (int i = 0; i < CELLS; i++)
            to[i] = own[i] + right[i] - (right[i] >> NEAR_FADE);
    }
}

/* One Gauss-Seidel sweep of (A + ridge) w = b + ridge * centre. Starting from the last answer, few are
 * needed. */
static void sweep(const moments *m, const int32_t *centre, int32_t *weights)
{
    for (int i = 0; i < FEATURES; i++) {
        const int32_t *row = m->of + i * TERMS;
        int64_t rest =
            (int64_t)row[FEATURES] * (1 << WEIGHT_BITS) + (int64_t)RIDGE * (centre[i] - weights[i]);
        for (int j = 0; j < FEATURES; j++)
            rest -= (int64_t)row[j] * weights[j];
        const int64_t next = weights[i] + rest / (row[i] + RIDGE);
        weights[i] = (int32_t)(next > MOST_WEIGHT ? MOST_WEIGHT : next < -MOST_WEIGHT ? -MOST_WEIGHT : next);
    }
}

static int32_t weigh(const int32_t *weights, const int32_t *features)
{
    int32_t sum = 0;
    for (int i = 0; i < FEATURES; i++)
        sum += weights[i] * features[i];
    return sum >> (WEIGHT_BITS - 4);
}

void regression_predict(regression *r, const global_fit *h, int column, const int32_t *features,
                        int32_t predictions[2])
{
    moments all;
    for (int i = 0; i < CELLS; i++)
        all.of[i] = r->left.of[i] + r->ahead[column].of[i] + (h->sums.of[i] >> WHOLE_SHARE);
    for (int n = 0; n < 2; n++)
        sweep(&all, h->weights, r->weights);
    predictions[0] = weigh(r->weights, features);
    predictions[1] = weigh(h->weights, features);
}

void regression_learn(regression *r, global_fit *h, int column, const int32_t *terms, int32_t expected_error)
{
    static const int32_t none[FEATURES];
    int16_t scaled[TERMS];
    const int32_t gain = (1 << 18) / expected_error;
    for (int i = 0; i < TERMS; i++)
        scaled[i] = (int16_t)clamp_int(terms[i] * gain / 256, -MOST_TERM, MOST_TERM);
    int32_t *restrict above = r->above[column].of, *restrict left = r->left.of, *restrict whole = h->sums.of;
    for (int i = 0; i < TERMS; i++)
        for (int j = 0, at = i * TERMS; j < TERMS; j++, at++) {
            const int32_t product = scaled[i] * scaled[j];
            above[at] += product - (above[at] >> NEAR_FADE);
            left[at] += above[at] - (left[at] >> NEAR_FADE);
            whole[at] += product - (whole[at] >> WHOLE_FADE);
        }
    if (h->count++ % 4 == 0)
        sweep(&h->sums, none, h->weights);
}

void regression_destroy(regression *r)
{
    free(r);
}
