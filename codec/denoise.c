#include "codec/denoise.h"

#include <math.h>
#include <stdlib.h>

enum { N = 8, STEP = 3 };
#define STRENGTH 8.0F /* the power, over that of the noise, at which half of a term is kept */

typedef struct {
    float at[N][N];
} block;

/* a times b */
static block product(const block *a, const block *b)
{
    block out = {.at = {{0}}};
    for (int i = 0; i < N; i++)
        for (int k = 0; k < N; k++)
            for (int j = 0; j < N; j++)
                out.at[i][j] += a->at[i][k] * b->at[k][j];
    return out;
}

static block sandwich(const block *left, const block *middle, const block *right)
{
    const block half = product(left, middle);
    return product(&half, right);
}

/* The mean magnitude, taken again without what stands out as picture. */
static float noise_at(const block *blocks, int count, int u)
{
    float mean = INFINITY;
    for (int round = 0; round < 3; round++) {
        float sum = 0, taken = 1e-6F;
        for (int i = 0; i < 3 * count; i++) {
            const float size = fabsf(blocks[i / 3].at[N - 1 - i % 3][u]);
            sum += size <= 3 * mean ? size : 0;
            taken += size <= 3 * mean ? 1 : 0;
        }
        mean = sum / taken;
    }
    return 1.33F * mean;
}

/* Returns the block's weight: the less noise it lets through, the more. */
static float shrink(block *b, const float *noise)
{
    float passed = 1;
    for (int i = 1; i < N * N; i++) {
        float *c = &b->at[i / N][i % N];
        const float ratio = *c * *c / (STRENGTH * noise[i % N] * noise[i % N] + 1e-6F),
                    gain = ratio * ratio / (1 + ratio * ratio);
        *c *= gain;
        passed += gain * gain;
    }
    return 1 / passed;
}

typedef struct {
    const float *plane;
    float *sums, *weights;
    int width;
    block cosines, inverse, *blocks;
} work;

static void clean_band(const work *w, int top, float most_noise)
{
    const int count = (w->width - N + STEP - 1) / STEP + 1;
    for (int n = 0; n < count; n++) {
        block b;
        for (int i = 0; i < N * N; i++)
            b.at[i / N][i % N] = w->plane[(top + i / N) * w->width + min_int(n * STEP, w->width - N) + i % N];
        w->blocks[n] = sandwich(&w->cosines, &b, &w->inverse);
    }
    float noise[N];
    for (int u = 0; u < N; u++)
        noise[u] = fminf(noise_at(w->blocks, count, u), most_noise * (float)(u + 1) / N);
    for (int n = 0; n < count; n++) {
        const float weight = shrink(&w->blocks[n], noise);
        const block b = sandwich(&w->inverse, &w->blocks[n], &w->cosines);
        for (int i = 0; i < N * N; i++) {
            const int at = (top + i / N) * w->width + min_int(n * STEP, w->width - N) + i % N;
            w->sums[at] += weight * b.at[i / N][i % N];
            w->weights[at] += weight;
        }
    }
}

void denoise(float *plane, int width, int height, const float *most_noise)
{
    if (width < N || height < N)
        return;
    const size_t size = (size_t)width * (size_t)height;
    work w = {.plane = plane,
              .sums = calloc(size, sizeof(float)),
              .weights = calloc(size, sizeof(float)),
              .width = width,
              .blocks = calloc((size_t)width, sizeof(block))};
    for (int k = 0; k < N; k++)
        for (int i = 0; i < N; i++)
            w.inverse.at[i][k] = w.cosines.at[k][i] =
                (float)(sqrt((k ? 2.0 : 1.0) / N) * cos(TAU / 2 * k * (i + 0.5) / N));
    const bool ready = w.sums && w.weights && w.blocks;
    for (int y = 0; ready && y < height - N + STEP; y += STEP) {
        const int top = min_int(y, height - N);
        clean_band(&w, top, most_noise[top + N / 2]);
    }
    for (size_t i = 0; ready && i < size; i++)
        plane[i] = w.sums[i] / w.weights[i];
    free(w.sums);
    free(w.weights);
    free(w.blocks);
}
