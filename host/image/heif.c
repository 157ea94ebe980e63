/* HEIC and AVIF, through libheif, which also turns and crops the picture as the file says. It is loaded
 * only when needed: with its video codecs it would add a third to the time in which every command starts. */
#include "host/image/formats.h"

#include <dlfcn.h>
#include <libheif/heif.h>
#include <stdlib.h>

#include "host/image/heif_references.h"

#define SONAME "libheif.so.1"
/* clang-format off */
#define FUNCTIONS(EACH) \
    EACH(context_alloc) \
    EACH(context_free) \
    EACH(context_get_primary_image_handle) \
    EACH(context_read_from_memory_without_copy) \
    EACH(decode_image) \
    EACH(image_get_height) \
    EACH(image_get_plane) \
    EACH(image_get_width) \
    EACH(image_handle_get_height) \
    EACH(image_handle_get_list_of_metadata_block_IDs) \
    EACH(image_handle_get_metadata) \
    EACH(image_handle_get_metadata_size) \
    EACH(image_handle_get_nclx_color_profile) \
    EACH(image_handle_get_raw_color_profile) \
    EACH(image_handle_get_raw_color_profile_size) \
    EACH(image_handle_get_width) \
    EACH(image_handle_release) \
    EACH(image_release) \
    EACH(nclx_color_profile_free)
/* clang-format on */

typedef struct {
#define DECLARE(name) __typeof__(heif_##name) *(name);
    FUNCTIONS(DECLARE)
} library;

/* It stays loaded. */
static bool load(library *heif, still_error *error)
{
    void *handle = dlopen(SONAME, RTLD_LAZY);
    bool whole = handle != NULL;
#define FIND(name) whole = whole && (*(void **)&heif->name = dlsym(handle, "heif_" #name));
    FUNCTIONS(FIND)
    return whole || FAIL(error, "HEIC and AVIF need libheif (Debian's libheif1): %s", dlerror());
}

static bool check(decoding *d, struct heif_error result)
{
    return result.code == heif_error_Ok || FAIL(d->error, "unreadable HEIC or AVIF: %s", result.message);
}

static void take_colours(const library *heif, decoding *d, const struct heif_image_handle *handle)
{
    const size_t size = heif->image_handle_get_raw_color_profile_size(handle);
    void *profile = size ? malloc(size) : NULL;
    struct heif_color_profile_nclx *n = NULL;
    if (profile && heif->image_handle_get_raw_color_profile(handle, profile).code == heif_error_Ok) {
        d->colour = colour_of_profile(profile, size, false);
    } else if (heif->image_handle_get_nclx_color_profile(handle, &n).code == heif_error_Ok) {
        if (n->color_primary_white_y > 0) /* else they are not stated */
            d->colour = colour_of_primaries((double[]){n->color_primary_white_x, n->color_primary_white_y,
                                                       n->color_primary_red_x, n->color_primary_red_y,
                                                       n->color_primary_green_x, n->color_primary_green_y,
                                                       n->color_primary_blue_x, n->color_primary_blue_y});
        heif->nclx_color_profile_free(n);
    }
    free(profile);
}

/* The block begins with the offset of the EXIF data within the rest of it. libheif has already turned the
 * picture, so the orientation in there is not to be applied again. */
static void take_place(const library *heif, decoding *d, const struct heif_image_handle *handle)
{
    heif_item_id id;
    if (!heif->image_handle_get_list_of_metadata_block_IDs(handle, "Exif", &id, 1))
        return;
    const size_t size = heif->image_handle_get_metadata_size(handle, id);
    uint8_t *block = size > 4 ? malloc(size) : NULL;
    if (block && heif->image_handle_get_metadata(handle, id, block).code == heif_error_Ok &&
        big_endian(block, 4) < size - 4)
        decoding_take_exif(d, block + 4 + big_endian(block, 4), size - 4 - big_endian(block, 4));
    d->orientation = 0;
    free(block);
}

static bool read_image(const library *heif, decoding *d, const struct heif_image_handle *handle)
{
    struct heif_image *image = NULL;
    if (!picture_size_allowed(heif->image_handle_get_width(handle), heif->image_handle_get_height(handle),
                              d->error) ||
        !check(d,
               heif->decode_image(handle, &image, heif_colorspace_RGB, heif_chroma_interleaved_RGBA, NULL)))
        return false;
    int stride = 0;
    uint8_t *rows = heif->image_get_plane(image, heif_channel_interleaved, &stride);
    const bool begun = decoding_begin(d, heif->image_get_width(image, heif_channel_interleaved),
                                      heif->image_get_height(image, heif_channel_interleaved));
    take_colours(heif, d, handle);
    take_place(heif, d, handle);
    for (int y = 0; begun && y < d->picture->height; y++)
        decoding_put(d, rows + (size_t)y * (size_t)stride, d->picture->width, 0, 1, y);
    heif->image_release(image);
    return begun;
}

static bool read_file(const library *heif, decoding *d, const uint8_t *bytes, size_t size, bool *is_parsed)
{
    struct heif_context *context = heif->context_alloc();
    struct heif_image_handle *handle = NULL;
    *is_parsed = check(d, heif->context_read_from_memory_without_copy(context, bytes, size, NULL));
    const bool done = *is_parsed && check(d, heif->context_get_primary_image_handle(context, &handle)) &&
                      read_image(heif, d, handle);
    if (handle)
        heif->image_handle_release(handle);
    heif->context_free(context);
    return done;
}

bool read_heif(decoding *d)
{
    library heif;
    bool is_parsed;
    if (!load(&heif, d->error))
        return false;
    if (read_file(&heif, d, d->bytes, d->size, &is_parsed))
        return true;
    buffer simpler = {0};
    const bool done = !is_parsed && heif_simplify_references(d->bytes, d->size, &simpler) &&
                      read_file(&heif, d, simpler.bytes, simpler.size, &is_parsed);
    buffer_free(&simpler);
    return done;
}
