#include "codec/fast/lossy.h"

#include <math.h>
#include <string.h>

enum { LEAST_SIDE = 16 };
#define LEAST_BITS_A_PIXEL 0.04 /* below which a smaller picture, scaled up, looks better */

/* The finest quantizer that fits, or else the coarsest. Size falls by about a twentieth with each step. */
static bool search(const still_picture *picture, size_t most, buffer *out, still_error *error)
{
    buffer trial = {0};
    bool fine = true;
    buffer_free(out);
    for (int too_fine = 0, fits = AV1_COARSEST + 1, q = 45; fine && fits - too_fine > 1;) {
        fine = av1_encode(picture, q, &trial, error);
        const double over = log((double)(trial.size + 1) / (double)(most + 1));
        *(trial.size <= most ? &fits : &too_fine) = q;
        if (trial.size <= most || q == AV1_COARSEST) {
            buffer_free(out);
            *out = trial;
            trial = (buffer){0};
        }
        q = clamp_int(q + (int)ceil(over / 0.055), too_fine + 1, fits - 1);
    }
    buffer_free(&trial);
    return fine;
}

bool lossy_encode(const still_picture *picture, size_t most, bool soft, buffer *out, still_error *error)
{
    const double longest = max_int(picture->width, picture->height);
    double scale = fmin(
        1, sqrt(8 * (double)most / (soft ? 10 : 1) / LEAST_BITS_A_PIXEL / picture->width / picture->height));
    for (;;) {
        scale = fmin(1, fmax(scale, LEAST_SIDE / longest));
        const still_shape shape = {max_int(1, (int)lround(picture->width * scale)),
                                   max_int(1, (int)lround(picture->height * scale)), picture->channels, 8,
                                   STILL_FIT_STRETCH};
        still_picture *small = picture_scale(picture, 0, shape, 0, error);
        const bool coded = small && search(small, most, out, error);
        still_picture_destroy(small);
        if (!coded)
            return false;
        if (out->size <= most || max_int(shape.width, shape.height) <= LEAST_SIDE)
            return true;
        scale *= 0.7;
    }
}

bool lossy_decode(const uint8_t *bytes, size_t size, still_picture *picture)
{
    still_picture *small = av1_decode(bytes, size, (long)picture->width * picture->height);
    still_shape shape = picture_shape(picture);
    shape.fit = STILL_FIT_STRETCH;
    still_picture *full = small ? picture_scale(small, 0, shape, 0, NULL) : NULL;
    if (full)
        memcpy(picture->levels, full->levels, picture_size(picture));
    still_picture_destroy(small);
    still_picture_destroy(full);
    return full != NULL;
}
