#include "codec/picture/sketch.h"

#include <math.h>
#include <stdlib.h>

#include "codec/picture/square.h"

enum {
    SIDE = SQUARE_SIDE,
    AREA = SQUARE_AREA,
    PLANES = 3,
    /* How many of the lowest frequencies the slots go round. It grows, so that a long wait brings detail: in
     * simulation the best number was about half of the slots sent. */
    FIRST_RANKS = 600,
    SLOTS_A_RANK = 4,
    MOST_RANKS = 2400,
    COLOUR_CYCLE = 6, /* of which the last two slots are blue and red chroma */
    CHROMA_RANK_SHARE = 4,
    SLOTS_FOR_SCALE = 2048,
    SCALES = 64,
};
/* The places of a label's fields. A side has 11 bits, and is one less than it says; so are the 3 bits of
 * depth. */
enum { LOSSY_AT = 0, SCALE_AT = 1, BITS_AT = 7, COLOUR_AT = 10, HEIGHT_AT = 11, WIDTH_AT = 22, SIDES = 2048 };
#define GOLDEN_STEP 0x9E3779B9U /* as in raptor.c */
/* The deviations are typical of photographs; in simulation slopes from 1.1 to 1.35 were within 0.5 dB. */
#define SPECTRUM_SLOPE 1.15F
#define CHROMA_DEVIATION 0.4F
/* This was chosen by eye on four photographs. It costs them about 0.1 dB. */
#define KEPT_CHROMA_SHARE 0.25F
/* The usual step between pixels, over the values' scale. From 0.04 to 0.06 did alike on eight photographs. */
#define STEP_SHARE 0.05F
#define SLOPE_PRIOR 10.0F  /* in ranks, for a slope of 0 */
#define LARGEST_VALUE 4.0F /* so that no one cell makes a peak in the sound */

/* All arrays are by rank: from the lowest frequency up. */
struct sketch {
    still_shape shape;
    bool lossy;
    int scale_steps;
    float scale;
    uint16_t places[AREA]; /* v * SIDE + u */
    float values[PLANES][MOST_RANKS], weights[PLANES][MOST_RANKS];
};

static int by_value(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static float scale_of(int steps)
{
    return 16 * exp2f((float)steps / 6);
}

static sketch *create(still_shape shape, bool lossy, int scale_steps, still_error *error)
{
    sketch *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->shape = shape;
    s->shape.fit = STILL_FIT_STRETCH;
    s->lossy = lossy;
    s->scale_steps = scale_steps;
    s->scale = scale_of(scale_steps);
    uint64_t keys[AREA];
    for (int i = 0; i < AREA; i++) {
        const uint64_t across = (uint64_t)(i % SIDE) * (uint64_t)shape.height,
                       down = (uint64_t)(i / SIDE) * (uint64_t)shape.width;
        keys[i] = (across * across + down * down) * AREA + (uint64_t)i;
    }
    qsort(keys, AREA, sizeof *keys, by_value);
    for (int rank = 0; rank < AREA; rank++)
        s->places[rank] = (uint16_t)(keys[rank] % AREA);
    return s;
}

sketch *sketch_create(uint64_t label, still_error *error)
{
    const still_shape shape = {
        .width = (int)((label >> WIDTH_AT) % SIDES) + 1,
        .height = (int)((label >> HEIGHT_AT) % SIDES) + 1,
        .channels = label >> COLOUR_AT & 1 ? 3 : 1,
        .bits = (int)((label >> BITS_AT) % 8) + 1,
    };
    return create(shape, label >> LOSSY_AT & 1, (int)((label >> SCALE_AT) % SCALES), error);
}

sketch *sketch_copy(const sketch *s, still_error *error)
{
    sketch *copy = allocate(1, sizeof *copy, error);
    if (copy)
        *copy = *s;
    return copy;
}

uint64_t sketch_label(const sketch *s)
{
    return (uint64_t)(s->shape.width - 1) << WIDTH_AT | (uint64_t)(s->shape.height - 1) << HEIGHT_AT |
           (uint64_t)(s->shape.channels == 3) << COLOUR_AT | (uint64_t)(s->shape.bits - 1) << BITS_AT |
           (uint64_t)s->scale_steps << SCALE_AT | (uint64_t)s->lossy << LOSSY_AT;
}

still_shape sketch_shape(const sketch *s)
{
    return s->shape;
}

bool sketch_is_of_lossy(const sketch *s)
{
    return s->lossy;
}

/* The square makes the share of a frequency fall as its deviation does, which gives the least error. */
static int rank_of(const sketch *s, uint32_t slot, int *plane)
{
    *plane = s->shape.channels == 3 ? max_int((int)(slot % COLOUR_CYCLE) - (COLOUR_CYCLE - PLANES), 0) : 0;
    const uint64_t ranks = min_size(FIRST_RANKS + slot / SLOTS_A_RANK, MOST_RANKS),
                   place = slot * GOLDEN_STEP >> 16;
    return (int)(ranks * place * place >> 32) / (*plane ? CHROMA_RANK_SHARE : 1);
}

static float deviation_of(int plane, int rank)
{
    return (plane ? CHROMA_DEVIATION : 1) * powf(1 + sqrtf((float)rank), -SPECTRUM_SLOPE);
}

static void analyse(sketch *s, const still_picture *small, int plane)
{
    float square[AREA];
    for (int i = 0; i < AREA; i++) {
        const uint8_t *c = small->levels + i * small->channels;
        const float light = small->channels == 3 ? luma(c[0], c[1], c[2]) : (float)c[0];
        square[i] = plane == 0   ? light - 128
                    : plane == 1 ? ((float)c[2] - light) / BLUE_CHROMA_SCALE
                                 : ((float)c[0] - light) / RED_CHROMA_SCALE;
    }
    square_transform(square, false);
    for (int rank = 0; rank < MOST_RANKS; rank++)
        s->values[plane][rank] = square[s->places[rank]] / deviation_of(plane, rank);
}

/* The scale at which the values have a power of 1, or larger if the mean brightness would else be cut off. */
static int choose_scale(const sketch *s)
{
    float power = 0, least = 0;
    for (uint32_t slot = 0; slot < SLOTS_FOR_SCALE; slot++) {
        int plane;
        const int rank = rank_of(s, slot, &plane);
        power += s->values[plane][rank] * s->values[plane][rank] / SLOTS_FOR_SCALE;
    }
    for (int plane = 0; plane < PLANES; plane++)
        least = fmaxf(least, fabsf(s->values[plane][0]) / LARGEST_VALUE);
    int steps = 0;
    while (steps + 1 < SCALES && scale_of(steps) < fmaxf(sqrtf(power), least))
        steps++;
    return steps;
}

sketch *sketch_of_picture(const still_picture *picture, bool lossy, still_error *error)
{
    still_picture *small = picture_scale(picture, 0,
                                         (still_shape){.width = SIDE,
                                                       .height = SIDE,
                                                       .channels = picture->channels,
                                                       .bits = 8,
                                                       .fit = STILL_FIT_STRETCH},
                                         0, error);
    sketch *s = small ? create(picture_shape(picture), lossy, 0, error) : NULL;
    for (int plane = 0; s && plane < picture->channels; plane++)
        analyse(s, small, plane);
    if (s) {
        s->scale_steps = choose_scale(s);
        s->scale = scale_of(s->scale_steps);
    }
    still_picture_destroy(small);
    return s;
}

float sketch_value(const sketch *s, uint32_t slot)
{
    int plane;
    const int rank = rank_of(s, slot, &plane);
    return clampf(s->values[plane][rank] / s->scale, -LARGEST_VALUE, LARGEST_VALUE);
}

bool sketch_is_blank(const sketch *s)
{
    for (int plane = 0; plane < PLANES; plane++)
        for (int rank = 0; rank < MOST_RANKS; rank++)
            if (s->weights[plane][rank] > 0)
                return false;
    return true;
}

void sketch_add(sketch *s, uint32_t slot, float weighted_value, float weight)
{
    int plane;
    const int rank = rank_of(s, slot, &plane);
    s->values[plane][rank] += weighted_value;
    s->weights[plane][rank] += weight;
}

#define MOST_SUM 1e15F /* far over any that a sound gives, and still safe to multiply */

void sketch_write(const sketch *s, buffer *out)
{
    for (int plane = 0; plane < PLANES; plane++)
        for (int rank = 0; rank < MOST_RANKS; rank++) {
            buffer_add_float(out, clampf(s->values[plane][rank], -MOST_SUM, MOST_SUM));
            buffer_add_float(out, clampf(s->weights[plane][rank], 0, MOST_SUM));
        }
}

void sketch_read(sketch *s, cursor *in)
{
    for (int plane = 0; plane < PLANES; plane++)
        for (int rank = 0; rank < MOST_RANKS; rank++) {
            s->values[plane][rank] = cursor_float(in, -MOST_SUM, MOST_SUM);
            s->weights[plane][rank] = cursor_float(in, 0, MOST_SUM);
        }
}

static float estimate_of(const sketch *s, int plane, int rank)
{
    return s->scale * deviation_of(plane, rank) * s->values[plane][rank] / (1 + s->weights[plane][rank]);
}

static void estimate_luma(const sketch *s, bool is_final, float square[AREA])
{
    square_evidence heard = {0};
    for (int rank = 0; rank < MOST_RANKS; rank++) {
        const int place = s->places[rank];
        const float size = s->scale * deviation_of(0, rank);
        square[place] = estimate_of(s, 0, rank);
        heard.weighted[place] = s->values[0][rank] / size;
        heard.precision[place] = s->weights[0][rank] / (size * size);
    }
    if (is_final)
        square_restore_edges(&heard, STEP_SHARE * s->scale, square);
}

/* Chroma has few slots, and the odd fine detail of it, without the others, shows as blotches of colour. But a
 * picture's colour mostly changes where its brightness does. So chroma is predicted from luma, by regression
 * over the ranks that are known in both, and what is left of it is kept only at the ranks that are mostly
 * known. */
static void estimate_chroma(const sketch *s, int plane, float square[AREA])
{
    float together = 0, alone = 0, known_ranks = 0;
    for (int rank = 1; rank < MOST_RANKS; rank++) {
        const float sureness = s->weights[plane][rank] / (1 + s->weights[plane][rank]);
        const float light = estimate_of(s, 0, rank) / deviation_of(0, rank);
        together += light * estimate_of(s, plane, rank) / deviation_of(0, rank);
        alone += sureness * light * light;
        known_ranks += sureness;
    }
    const float slope = together / (alone + SLOPE_PRIOR * s->scale * s->scale);
    const float edge_rank = 1 + KEPT_CHROMA_SHARE * known_ranks;
    for (int rank = 0; rank < MOST_RANKS; rank++) {
        const float sureness = s->weights[plane][rank] / (1 + s->weights[plane][rank]);
        const float predicted = rank ? slope * estimate_of(s, 0, rank) : 0;
        const float beyond = (float)rank / edge_rank;
        const float left = estimate_of(s, plane, rank) - sureness * predicted;
        square[s->places[rank]] = predicted + left / (1 + beyond * beyond);
    }
}

still_picture *sketch_render(const sketch *s, bool is_final, still_error *error)
{
    const int channels = s->shape.channels;
    float planes[PLANES][AREA] = {0};
    for (int plane = 0; plane < channels; plane++) {
        if (plane)
            estimate_chroma(s, plane, planes[plane]);
        else
            estimate_luma(s, is_final, planes[plane]);
        square_transform(planes[plane], true);
    }
    uint8_t levels[PLANES * AREA];
    for (int i = 0; i < AREA; i++)
        if (channels == 3)
            chroma_to_rgb(planes[0][i] + 128, planes[1][i], planes[2][i], levels + 3 * i);
        else
            levels[i] = nearest_level(planes[0][i] + 128, 255);
    return picture_scale(
        &(still_picture){.width = SIDE, .height = SIDE, .channels = channels, .bits = 8, .levels = levels}, 0,
        s->shape, 0, error);
}

void sketch_destroy(sketch *s)
{
    free(s);
}
