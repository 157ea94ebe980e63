#include "codec/picture/square.h"

#include <math.h>
#include <string.h>

enum { SIDE = SQUARE_SIDE, AREA = SQUARE_AREA };
/* These were swept on eight photographs. Twice the rounds would gain 0.1 dB more. */
enum { ROUNDS = 30 };
#define SOFT_SHARE                                                                                           \
    0.06F /* of the usual step. Smaller steps count by their squares, so the cost has no kink. */

/* Each pass does the rows, and transposes. */
static void apply_basis(const float basis[AREA], float square[AREA])
{
    float turned[AREA];
    for (int pass = 0; pass < 2; pass++) {
        const float *from = pass ? turned : square;
        float *to = pass ? square : turned;
        for (int y = 0; y < SIDE; y++) {
            float row[SIDE] = {0};
            for (int x = 0; x < SIDE; x++)
                for (int u = 0; u < SIDE; u++)
                    row[u] += from[y * SIDE + x] * basis[x * SIDE + u];
            for (int u = 0; u < SIDE; u++)
                to[u * SIDE + y] = row[u];
        }
    }
}

static void make_basis(bool inverse, float basis[AREA])
{
    for (int u = 0; u < SIDE; u++)
        for (int x = 0; x < SIDE; x++)
            basis[inverse ? u * SIDE + x : x * SIDE + u] =
                sqrtf((u ? 2.0F : 1.0F) / SIDE) * cosf((float)(TAU / (4 * SIDE)) * (float)((2 * x + 1) * u));
}

void square_transform(float square[AREA], bool inverse)
{
    float basis[AREA];
    make_basis(inverse, basis);
    apply_basis(basis, square);
}

/* Moves the pixels down the slope of their total variation, by the longest stride that is stable. */
static void flatten(const float pixels[AREA], float soft_step, float moved[AREA])
{
    memcpy(moved, pixels, AREA * sizeof *moved);
    for (int at = 0; at < AREA; at++) {
        const int right = at % SIDE + 1 < SIDE ? at + 1 : at;
        const int below = at + SIDE < AREA ? at + SIDE : at;
        const float across = pixels[right] - pixels[at];
        const float down = pixels[below] - pixels[at];
        const float share = soft_step / 4 / sqrtf(across * across + down * down + soft_step * soft_step);
        moved[at] += share * (across + down);
        moved[right] -= share * across;
        moved[below] -= share * down;
    }
}

void square_restore_edges(const square_evidence *heard, float usual_step, float weights[AREA])
{
    const float soft_step = SOFT_SHARE * usual_step;
    const float stride = usual_step * soft_step / 4;
    float forward[AREA], inverse[AREA], pixels[AREA];
    make_basis(false, forward);
    make_basis(true, inverse);
    for (int round = 0; round < ROUNDS; round++) {
        memcpy(pixels, weights, sizeof pixels);
        apply_basis(inverse, pixels);
        flatten(pixels, soft_step, weights);
        apply_basis(forward, weights);
        for (int i = 0; i < AREA; i++)
            weights[i] = (weights[i] + stride * heard->weighted[i]) / (1 + stride * heard->precision[i]);
    }
}
