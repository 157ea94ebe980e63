#include "codec/picture/coded_picture.h"

#include "codec/checksum.h"
#include "codec/picture/lossless.h"
#include "codec/picture/lossy.h"

/* Under 2,000 bytes, a sixteenth is too little to make anything out. */
enum {
    THUMBNAIL_FROM_BYTES = 2000,
    THUMBNAIL_SHARE = 16,
    THUMBNAIL_MOST_BYTES = 4000,
    THUMBNAIL_LENGTH_BYTES = 2
};

static size_t exact_most(coding_limits l)
{
    return l.bytes ? min_size(l.bytes, l.room) : l.room;
}

static size_t thumbnail_most(coding_limits l)
{
    const size_t most = exact_most(l);
    return l.thumbnail && most >= THUMBNAIL_FROM_BYTES
               ? min_size(most / THUMBNAIL_SHARE, THUMBNAIL_MOST_BYTES)
               : 0;
}

static size_t lossy_most(coding_limits l)
{
    l.room -= thumbnail_most(l) ? thumbnail_most(l) + THUMBNAIL_LENGTH_BYTES : 0;
    return exact_most(l);
}

/* Up to a sixteenth more room, as when a caption is taken away, is not worth coding again for. */
static bool serves(const coded_picture *c, const still_picture *picture, uint32_t sum, coding_limits l)
{
    if (!c->body.size || c->levels_checksum != sum || !picture_has_shape(picture, c->source))
        return false;
    if (!c->lossy)
        return !c->given_up && c->body.size <= exact_most(l);
    return l.lossy && c->resize == l.resize && c->body.size <= lossy_most(l) &&
           lossy_most(l) <= c->most + c->most / 16;
}

static bool code_body(coded_picture *c, const still_picture *picture, coding_limits l, still_error *error)
{
    const bool too_large = picture_size(picture) > LOSSLESS_MOST_SAMPLES;
    if (too_large && !l.lossy)
        return FAIL_AS(
            ERROR_NEEDS_A_LIMIT, error,
            "an exact picture is at most 1024x1024 in grey or a third of that in colour; " NEEDS_A_LIMIT);
    if (!too_large && !lossless_encode(picture, exact_most(l), &c->body, error))
        return false;
    c->lossy = l.lossy && (too_large || c->body.size > exact_most(l));
    c->given_up = !c->lossy && c->body.size > exact_most(l);
    still_shape coded = c->shape;
    if (c->lossy && !lossy_encode(picture, c->most, false, &c->body, &coded, error))
        return false;
    c->shape.width = l.resize ? coded.width : c->shape.width;
    c->shape.height = l.resize ? coded.height : c->shape.height;
    return !c->body.failed || out_of_memory(error);
}

static bool code_thumbnail(coded_picture *c, const still_picture *picture, size_t most, still_error *error)
{
    still_picture *arriving = picture_stretch(picture, c->shape, error);
    const bool coded =
        arriving && lossy_encode(arriving, most, true, &c->thumbnail, &(still_shape){0}, error);
    still_picture_destroy(arriving);
    return coded;
}

bool coded_picture_make(coded_picture *c, const still_picture *picture, coding_limits limits,
                        still_error *error)
{
    const uint32_t sum = checksum(picture->levels, picture_size(picture));
    bool fine = true;
    if (!serves(c, picture, sum, limits)) {
        coded_picture_clear(c);
        *c = (coded_picture){.shape = picture_shape(picture),
                             .levels_checksum = sum,
                             .source = picture_shape(picture),
                             .most = lossy_most(limits),
                             .resize = limits.resize};
        fine = code_body(c, picture, limits, error);
    }
    const size_t most = c->lossy ? thumbnail_most(limits) : 0;
    if (fine && most && (!c->thumbnail.size || c->thumbnail.size > most))
        fine = code_thumbnail(c, picture, most, error);
    if (!fine)
        coded_picture_clear(c);
    return fine;
}

size_t coded_picture_thumbnail_size(const coded_picture *c, coding_limits limits)
{
    return thumbnail_most(limits) ? c->thumbnail.size : 0;
}

void coded_picture_clear(coded_picture *c)
{
    buffer_free(&c->body);
    buffer_free(&c->thumbnail);
    *c = (coded_picture){0};
}
