#include "codec/picture/lossy.h"

#include <math.h>
#include <string.h>

#include "codec/random.h"

enum { LEAST_SIDE = 16, QUICK_TRIALS = 3, QUICK_SPEED = 9, BLOCK = 8 };
/* The quantizer past which it is better to make the picture smaller. From the PSNR of four photographs: in
 * 6,000 bytes 48 is best, and for a small picture in a few hundred bytes 60 is better by 0.4 dB. A soft one
 * is by eye. */
enum { TURNING_QUANTIZER = 48, SMALL_TURNING_QUANTIZER = 60, SOFT_QUANTIZER = 40, SMALL_PIXELS = 30000 };
#define SIZE_STEP 0.055        /* the log of the share of bytes that a step saves */
#define SCALE_STEP 0.036       /* the same for each side, as bytes go with about its 1.5th power */
#define USUAL_BITS_A_PIXEL 0.2 /* at the turning quantizer, for the first guess */
#define QUICK_EXCESS 1.12      /* of a quick trial's bytes over a thorough one's */
#define FULL_ENOUGH 0.95       /* of the bytes allowed; the rest is worth under 0.2 dB */

typedef struct {
    const still_picture *picture;
    int turning;
    double last_step; /* at which the picture is LEAST_SIDE long and the quantizer the coarsest */
} ladder;

static double shrinking_steps(const still_picture *p)
{
    return fmax(log((double)max_int(p->width, p->height) / LEAST_SIDE) / SCALE_STEP, 0);
}

static still_shape shape_at(const ladder *l, double step)
{
    const still_picture *p = l->picture;
    const double scale = exp(-SCALE_STEP * clamp(step - l->turning, 0, shrinking_steps(p)));
    return (still_shape){.width = max_int(1, (int)lround(p->width * scale)),
                         .height = max_int(1, (int)lround(p->height * scale)),
                         .channels = p->channels,
                         .bits = 8,
                         .fit = STILL_FIT_STRETCH};
}

static bool encode_at(const ladder *l, double step, bool quick, buffer *out, still_error *error)
{
    const still_shape shape = shape_at(l, step);
    const int pixels = shape.width * shape.height;
    const int quantizer = (int)lround(step - clamp(step - l->turning, 0, shrinking_steps(l->picture)));
    /* The speed is chosen so that a trial takes under a second. */
    const int speed = quick                    ? QUICK_SPEED
                      : pixels <= SMALL_PIXELS ? 4
                      : pixels <= 150000       ? 5
                      : pixels <= 1000000      ? 6
                                               : 8;
    still_picture *small = picture_scale(l->picture, 0, shape, 0, error);
    const bool coded = small && av1_encode_picture(small, quantizer, speed, out, error);
    still_picture_destroy(small);
    return coded;
}

/* The step at which a picture of that size would come to the size wanted. Those of the quantizer are whole.
 */
static double step_for(const ladder *l, double step, double size, double wanted)
{
    step = clamp(step + log((size + 1) / (wanted + 1)) / SIZE_STEP, 1, l->last_step);
    return step < l->turning ? ceil(step - 0.3) : step;
}

bool lossy_encode(const still_picture *picture, size_t most, bool soft, buffer *out, still_shape *shape,
                  still_error *error)
{
    const ladder l = {.picture = picture,
                      .turning = soft                                               ? SOFT_QUANTIZER
                                 : picture->width * picture->height <= SMALL_PIXELS ? SMALL_TURNING_QUANTIZER
                                                                                    : TURNING_QUANTIZER,
                      .last_step = AV1_COARSEST + shrinking_steps(picture)};
    const double aim = (1 + FULL_ENOUGH) / 2 * (double)most;
    double step = step_for(&l, l.turning, USUAL_BITS_A_PIXEL / 8 * picture->width * picture->height, aim);
    buffer trial = {0};
    bool fine = true;
    for (int i = 0; fine && i < QUICK_TRIALS; i++) {
        fine = encode_at(&l, step, true, &trial, error);
        step = step_for(&l, step, (double)trial.size / QUICK_EXCESS, aim);
    }
    buffer_free(out);
    double too_large = 0, fits = INFINITY;
    while (fine && fits - too_large > 1.01 && (double)out->size < FULL_ENOUGH * (double)most + !out->size) {
        fine = encode_at(&l, step, false, &trial, error);
        const double size = (double)trial.size;
        const bool taken = trial.size <= most || step >= l.last_step;
        *(taken ? &fits : &too_large) = step;
        if (taken) {
            buffer_free(out);
            *out = trial;
            trial = (buffer){0};
            *shape = shape_at(&l, step);
        }
        const double least_move = step <= l.turning ? 1 : 0.4;
        step = fmin(clamp(step_for(&l, step, size, aim), too_large + least_move, fits - least_move),
                    l.last_step);
    }
    buffer_free(&trial);
    return fine;
}

static still_picture *decode_like(const uint8_t *bytes, size_t size, const still_picture *like)
{
    still_picture *small = av1_decode_picture(bytes, size, (long)like->width * like->height);
    still_picture *full = small ? picture_stretch(small, picture_shape(like), NULL) : NULL;
    still_picture_destroy(small);
    return full;
}

bool lossy_decode(const uint8_t *bytes, size_t size, still_picture *picture)
{
    still_picture *full = decode_like(bytes, size, picture);
    if (full)
        memcpy(picture->levels, full->levels, picture_size(picture));
    still_picture_destroy(full);
    return full != NULL;
}

/* The frame is made to run to the end of the data, and random bytes stand in for those that are lacking. */
static still_picture *decode_padded(const uint8_t *bytes, size_t size, uint64_t seed,
                                    const still_picture *like)
{
    enum { HAS_SIZE = 0x02, MORE = 0x80, BYTES_A_PIXEL = 1 };
    const size_t frame = size > 2 ? 2 + (size_t)bytes[1] : size;
    size_t data = frame + 1;
    while (data < size && bytes[data++] & MORE)
        continue;
    if (data >= size)
        return NULL;
    buffer padded = {0};
    rng r = {.state = seed};
    buffer_add(&padded, bytes, frame);
    buffer_add_byte(&padded, bytes[frame] & ~(unsigned)HAS_SIZE);
    buffer_add(&padded, bytes + data, size - data);
    for (int i = 0; i < like->width * like->height * BYTES_A_PIXEL / 8 + 64; i++)
        buffer_add(&padded, &(uint64_t){rng_next(&r)}, 8);
    still_picture *picture = padded.failed ? NULL : decode_like(padded.bytes, padded.size, like);
    buffer_free(&padded);
    return picture;
}

/* Where two decodings with different padding agree, the picture comes from the true bytes. */
bool lossy_decode_start(const uint8_t *bytes, size_t size, still_picture *picture)
{
    still_picture *one = decode_padded(bytes, size, 1, picture);
    still_picture *other = one ? decode_padded(bytes, size, 2, picture) : NULL;
    bool drawn = false;
    for (int x = 0; other && x < picture->width; x += BLOCK) {
        const size_t length = (size_t)min_int(BLOCK, picture->width - x) * (size_t)picture->channels;
        for (int y = 0; y < picture->height; y++) {
            if (memcmp(picture_at(one, x, y), picture_at(other, x, y), length) != 0)
                break;
            memcpy(picture_at(picture, x, y), picture_at(one, x, y), length);
            drawn = true;
        }
    }
    still_picture_destroy(one);
    still_picture_destroy(other);
    return drawn;
}
