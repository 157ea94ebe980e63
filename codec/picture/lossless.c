#include "codec/picture/lossless.h"

#include <stdlib.h>
#include <string.h>

#include "codec/picture/level_model.h"
#include "codec/picture/regression.h"

enum {
    NEAR = 4,
    EARLIER = 4,
    KNIGHTS = 8,
    AROUND = 18,            /* neighbours, in the order of the table */
    SIGNS = 6,              /* of how large the error will be */
    SAMPLE_MOST_BYTES = 80, /* 20 questions of 4 */
};

/* The neighbours' offsets, in steps. One set is for a pixel amid four known corners, and the other for a
 * pixel between four known sides. */
static const int8_t around[2][AROUND][2] = {{{-1, -1},
                                             {1, 1},
                                             {1, -1},
                                             {-1, 1},
                                             {-2, 0},
                                             {0, -2},
                                             {-2, -2},
                                             {2, -2},
                                             {-1, -3},
                                             {1, -3},
                                             {-3, -1},
                                             {3, -1},
                                             {-3, 1},
                                             {3, 1},
                                             {-1, 3},
                                             {1, 3},
                                             {-4, 0},
                                             {0, -4}},
                                            {{-1, 0},
                                             {1, 0},
                                             {0, -1},
                                             {0, 1},
                                             {-1, -1},
                                             {1, -1},
                                             {-2, 0},
                                             {0, -2},
                                             {-1, -2},
                                             {1, -2},
                                             {-2, -1},
                                             {2, -1},
                                             {-2, 1},
                                             {2, 1},
                                             {-1, 2},
                                             {1, 2},
                                             {-3, 0},
                                             {0, -3}}};

typedef struct {
    int step, sides, x, y;
} cursor; /* step is 0 after the last pixel */

typedef struct {
    regression *local;
    global_fit global_fits[2];
    int32_t sign_weights[2][SIGNS];
    level_model *model;
} plane;

struct lossless {
    still_picture *picture;
    uint16_t *errors; /* of each sample's prediction, in LEVEL_UNITs */
    range_coder coder;
    cursor at, last;
    plane planes[3];
};

static void advance(cursor *c, const still_picture *p)
{
    c->x += 2 * c->step;
    while (c->step && (c->x >= p->width || c->y >= p->height)) {
        c->y += c->sides ? c->step : 2 * c->step;
        if (c->y >= p->height) {
            c->step >>= c->sides;
            c->sides = !c->sides;
            c->y = c->sides ? 0 : c->step;
        }
        c->x = c->sides && c->y & c->step ? 0 : c->step;
    }
}

/* Finds the place of each neighbour's first channel, or -1. A neighbour from a coarser pass is mirrored in
 * from beyond an edge. */
static void find_neighbours(const cursor *c, const still_picture *p, int places[AROUND])
{
    for (int i = 0; i < AROUND; i++) {
        const int dx = around[c->sides][i][0] * c->step, dy = around[c->sides][i][1] * c->step;
        int x = c->x + dx, y = c->y + dy;
        if (i < NEAR || (i >= NEAR + EARLIER && i < NEAR + EARLIER + KNIGHTS)) {
            x -= x < 0 || x >= p->width ? 2 * dx : 0;
            y -= y < 0 || y >= p->height ? 2 * dy : 0;
        }
        places[i] = x >= 0 && x < p->width && y >= 0 && y < p->height ? (y * p->width + x) * p->channels : -1;
    }
}

/* Four times the mean of the nearest. */
static int32_t base_of(const still_picture *p, const int *places, int channel)
{
    int32_t sum = 0, count = 0;
    for (int i = 0; i < NEAR; i++)
        if (places[i] >= 0) {
            sum += p->levels[places[i] + channel];
            count++;
        }
    return count ? 4 * sum / count : 2 * picture_white(p);
}

static void read_signs(const lossless *l, const int *places, int channel, const int32_t *terms,
                       const int32_t *guesses, int32_t *signs)
{
    int32_t errors[AROUND];
    for (int i = 0; i < AROUND; i++)
        errors[i] = l->errors[max_int(places[i] < 0 ? places[i % NEAR] : places[i], 0) + channel];
    memset(signs, 0, SIGNS * sizeof *signs);
    signs[0] = LEVEL_UNIT / 2;
    for (int i = 0; i < NEAR; i++) {
        signs[1] += errors[i] / 4;
        signs[2] += errors[NEAR + i] * (i < 2 ? 3 : 1) / 8;
        signs[3] += abs(terms[i]) * 4;
    }
    for (int i = NEAR + EARLIER; i < AROUND; i++)
        signs[4] += errors[i] * (i < NEAR + EARLIER + KNIGHTS ? 1 : 2);
    signs[4] /= 12;
    signs[5] = 2 * abs(guesses[0] - guesses[1]) + abs(guesses[0] - guesses[2]);
}

/* `other` is what the channel before this one was, against its own base. Returns the same for this one. */
static int32_t code_sample(lossless *l, const int *places, int channel, int32_t other)
{
    still_picture *p = l->picture;
    plane *own = &l->planes[channel];
    global_fit *h = &own->global_fits[l->at.sides];
    const int here = (l->at.y * p->width + l->at.x) * p->channels + channel,
              column = l->at.x / (2 * l->at.step);
    const int32_t base = base_of(p, places, channel);
    level_clues clues = {.kind = 2 * (l->at.step > 1) + l->at.sides};
    int32_t terms[TERMS], signs[SIGNS], *weights = own->sign_weights[l->at.sides];
    for (int i = 0; i < AROUND; i++)
        terms[i] = places[i] < 0 ? 0 : 4 * p->levels[places[i] + channel] - base;
    terms[AROUND] = other;
    regression_predict(own->local, h, column, terms, clues.guesses);
    for (int i = 0; i < LEVEL_GUESSES; i++)
        clues.guesses[i] = clamp_int(16 * base + clues.guesses[i], 0, picture_white(p) * LEVEL_UNIT);
    for (int i = 0; i < LEVEL_NEIGHBOURS; i++)
        clues.neighbours[i] = (terms[i] + base) / 4;
    read_signs(l, places, channel, terms, clues.guesses, signs);
    int32_t expected = 0;
    for (int i = 0; i < SIGNS; i++)
        expected += weights[i] * signs[i] >> 14;
    expected = clamp_int(expected, 4, 64 * LEVEL_UNIT);
    clues.spread = max_int(expected, 24);

    const int level = level_code(own->model, &l->coder, &clues, p->levels[here]);
    if (!l->coder.out)
        p->levels[here] = (uint8_t)level;
    const int32_t error = abs(level * LEVEL_UNIT - clues.guesses[0]);
    const int32_t surprise = min_int((error - expected) * 256 / (expected + 8), 1024);
    for (int i = 0; i < SIGNS; i++)
        weights[i] = clamp_int(weights[i] + surprise * signs[i] / (expected + 8) / 8, 0, 1 << 14);
    l->errors[here] = (uint16_t)error;
    terms[FEATURES] = 4 * level - base;
    regression_learn(own->local, h, column, terms, 32 + (2 * expected + error) / 4);
    return terms[FEATURES];
}

static void code_pixel(lossless *l)
{
    const still_picture *p = l->picture;
    const cursor *c = &l->at;
    const bool new_pass = c->step != l->last.step || c->sides != l->last.sides;
    int places[AROUND];
    find_neighbours(c, p, places);
    for (int channel = 0, other = 0; channel < p->channels; channel++) {
        plane *own = &l->planes[channel];
        if (new_pass)
            regression_begin_pass(own->local, (p->width - 1) / (2 * c->step) + 1,
                                  &own->global_fits[c->sides]);
        if (new_pass || c->y != l->last.y)
            regression_begin_row(own->local);
        other = code_sample(l, places, channel, other);
    }
    l->last = l->at;
    advance(&l->at, p);
}

lossless *lossless_create(still_picture *picture, still_error *error)
{
    lossless *l = allocate(1, sizeof *l, error);
    if (!l)
        return NULL;
    l->picture = picture;
    /* The corner comes first, as the only pixel of a pass too coarse to have any other. */
    for (l->at = (cursor){.step = 1, .sides = 1, .x = 0, .y = 0};
         l->at.step < max_int(picture->width, picture->height);)
        l->at.step *= 2;
    bool made = (l->errors = allocate(picture_size(picture), sizeof *l->errors, error)) != NULL;
    for (plane *p = l->planes; made && p < l->planes + picture->channels; p++) {
        made = (p->local = regression_create((picture->width + 1) / 2, error)) &&
               (p->model = level_model_create(picture_white(picture), error));
        for (int i = 0; i < 2 * SIGNS; i++)
            p->sign_weights[i / SIGNS][i % SIGNS] = 3000;
    }
    if (made)
        return l;
    lossless_destroy(l);
    return NULL;
}

bool lossless_encode(const still_picture *picture, size_t most, buffer *out, still_error *error)
{
    still_picture view = *picture;
    lossless *l = lossless_create(&view, error);
    if (!l)
        return false;
    l->coder.out = out;
    range_begin(&l->coder);
    while (l->at.step && out->size <= most)
        code_pixel(l);
    range_end(&l->coder);
    lossless_destroy(l);
    return !out->failed || out_of_memory(error);
}

/* Cubic interpolation on the quincunx: 10/32 of each of the nearest, less 1/32 of each a knight's move away.
 */
long lossless_fill_in(lossless *l)
{
    still_picture *p = l->picture;
    long count = 0;
    for (cursor c = l->at; c.step; advance(&c, p), count++) {
        int places[AROUND];
        find_neighbours(&c, p, places);
        for (int channel = 0; channel < p->channels; channel++) {
            const int32_t base = base_of(p, places, channel);
            int32_t sum = 32 * base;
            for (int i = NEAR + EARLIER; i < NEAR + EARLIER + KNIGHTS; i++)
                sum -= places[i] < 0 ? 0 : 4 * p->levels[places[i] + channel] - base;
            picture_at(p, c.x, c.y)[channel] = (uint8_t)clamp_int((sum + 64) / 128, 0, picture_white(p));
        }
    }
    return count;
}

bool lossless_decode(lossless *l, const uint8_t *bytes, size_t size, bool whole, long most)
{
    l->coder.in = bytes;
    l->coder.size = size;
    if (!l->coder.at && (whole || size >= 4))
        range_begin(&l->coder);
    while (l->at.step &&
           (whole || l->coder.at + (size_t)(SAMPLE_MOST_BYTES * l->picture->channels) <= size)) {
        if (most <= 0)
            return false;
        code_pixel(l);
        most -= l->picture->channels;
    }
    return true;
}

void lossless_destroy(lossless *l)
{
    if (!l)
        return;
    for (int i = 0; i < COUNT(l->planes); i++) {
        regression_destroy(l->planes[i].local);
        level_model_destroy(l->planes[i].model);
    }
    free(l->errors);
    free(l);
}
