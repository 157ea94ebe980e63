/* A seeded generator (SplitMix64) that gives the same numbers on every machine. */
#ifndef CODEC_RANDOM_H
#define CODEC_RANDOM_H

#include <math.h>

#include "codec/base.h"

typedef struct {
    uint64_t state;
} rng;

static inline uint64_t rng_next(rng *r)
{
    uint64_t z = r->state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* Gives a number from 0 to bound - 1. */
static inline int rng_below(rng *r, int bound)
{
    return (int)((rng_next(r) >> 32) * (uint64_t)bound >> 32);
}

/* Strictly between 0 and 1. */
static inline double rng_uniform(rng *r)
{
    return ((double)(rng_next(r) >> 12) + 0.5) * 0x1p-52;
}

/* Mean 0, variance 1 (Box and Muller). */
static inline float rng_normal(rng *r)
{
    const float radius = sqrtf(-2 * logf((float)rng_uniform(r)));
    return radius * cosf((float)(TAU * rng_uniform(r)));
}

#endif
