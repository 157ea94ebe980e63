/* JPEG, through libjpeg-turbo. */
#include "host/image/formats.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>
/* after jpeglib.h, which it needs */
#include <jerror.h>

enum { MOST_SCANS = 500 }; /* real progressive files have about ten; thousands would take minutes */

/* A JPEG is decoded small, so it may be larger than other pictures. One of several scans is held whole,
 * though. */
#define MOST_PIXELS 260e6
#define MOST_COEFFICIENT_BYTES 640e6
enum { QUALITY = 92, TALLEST_BLOCK = 32 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    still_error *error;
    bool ran_out; /* before the end marker */
    JOCTET *profile;
    colour_transform *ink_colour;
} session;

static void on_error(j_common_ptr jpeg)
{
    session *s = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    error_set(s->error, "unreadable JPEG: %s", message);
    longjmp(s->escape, 1);
}

static _Noreturn void refuse_as_cut(session *s)
{
    error_set(s->error, "damaged JPEG: part of the picture is missing");
    longjmp(s->escape, 1);
}

/* libjpeg only warns where data is lacking, and fills in grey. The end of the file alone is no loss: it may
 * lack nothing but its end marker. */
static void on_message(j_common_ptr jpeg, int level)
{
    session *s = jpeg->client_data;
    const int code = level < 0 ? jpeg->err->msg_code : 0;
    s->ran_out |= code == JWRN_JPEG_EOF;
    if (code == JWRN_HIT_MARKER || code == JWRN_MUST_RESYNC)
        refuse_as_cut(s);
}

static void on_progress(j_common_ptr jpeg)
{
    session *s = jpeg->client_data;
    if (s->jpeg.input_scan_number > MOST_SCANS) {
        error_set(s->error, "unreadable JPEG: more than %d scans", MOST_SCANS);
        longjmp(s->escape, 1);
    }
}

/* Adobe's files, which is nearly all of them, store ink inverted. */
static void ink_to_light(uint8_t *row, int count, bool inverted, const colour_transform *profile)
{
    for (int i = 0; !inverted && i < 4 * count; i++)
        row[i] ^= 255;
    colour_apply(profile, row, count);
    for (int x = 0; x < count; x++, row += 4) {
        for (int c = 0; !profile && c < 3; c++)
            row[c] = (uint8_t)((row[c] * row[3] + 127) / 255);
        row[3] = 255;
    }
}

static bool check_size(const decoding *d, struct jpeg_decompress_struct *jpeg)
{
    const double pixels = (double)jpeg->image_width * jpeg->image_height;
    double coefficient_bytes = 0;
    for (int c = 0; jpeg_has_multiple_scans(jpeg) && c < jpeg->num_components; c++)
        coefficient_bytes +=
            (double)sizeof(JBLOCK) * jpeg->comp_info[c].width_in_blocks * jpeg->comp_info[c].height_in_blocks;
    if (pixels > MOST_PIXELS || (pixels > PICTURE_MOST_PIXELS && coefficient_bytes > MOST_COEFFICIENT_BYTES))
        return FAIL(d->error,
                    "%ux%u is too large: the limit for JPEG is 260 megapixels, or 100 megapixels if it is "
                    "progressive",
                    jpeg->image_width, jpeg->image_height);
    return true;
}

/* Chooses how much to shrink, by the size of the part that is wanted. Gives that part in the shrunken
 * picture. */
static rectangle choose_scale(const decoding *d, struct jpeg_decompress_struct *jpeg, rectangle part)
{
    const int shorter = min_int(part.width, part.height);
    int by = (double)part.width * part.height > PICTURE_MOST_PIXELS ? 2 : 1;
    while (d->enough_side && by < 8 && shorter / (2 * by) >= d->enough_side)
        by *= 2;
    jpeg->scale_denom = (unsigned)by;
    /* The sides are rounded up, as libjpeg rounds those of the whole. */
    return (rectangle){.x = part.x / by,
                       .y = part.y / by,
                       .width = (part.width + by - 1) / by,
                       .height = (part.height + by - 1) / by};
}

/* Whether a file that has run out did so before its last scan, or above its last row of blocks. */
static bool ended_early(struct jpeg_decompress_struct *jpeg)
{
    if (!jpeg_has_multiple_scans(jpeg))
        return jpeg->output_scanline + TALLEST_BLOCK < jpeg->output_height;
    for (int i = 0; jpeg->coef_bits && i < jpeg->num_components * DCTSIZE2; i++)
        if (jpeg->coef_bits[i / DCTSIZE2][i % DCTSIZE2])
            return true;
    return false;
}

/* Only the part is stored. The rest is read too, so that a damaged file is refused whatever the crop. */
static void read_rows(decoding *d, session *s, rectangle part)
{
    struct jpeg_decompress_struct *jpeg = &s->jpeg;
    JSAMPARRAY row = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, 4 * jpeg->output_width, 1);
    uint8_t *wanted = *row + 4 * (size_t)part.x;
    for (int y = 0; y < (int)jpeg->output_height; y++) {
        const bool had_run_out = y && s->ran_out;
        jpeg_read_scanlines(jpeg, row, 1);
        if (s->ran_out && !had_run_out && ended_early(jpeg))
            refuse_as_cut(s);
        if (y < part.y || y >= part.y + part.height)
            continue;
        if (jpeg->out_color_space == JCS_CMYK)
            ink_to_light(wanted, part.width, jpeg->saw_Adobe_marker, s->ink_colour);
        decoding_put(d, wanted, part.width, 0, 1, y - part.y);
    }
}

static bool read_with(decoding *d, session *s)
{
    struct jpeg_decompress_struct *jpeg = &s->jpeg;
    if (setjmp(s->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &s->progress;
    jpeg_mem_src(jpeg, d->bytes, d->size);
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, UINT16_MAX);
    jpeg_save_markers(jpeg, JPEG_APP0 + 2, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        if (marker->data_length > 6 && memcmp(marker->data, "Exif", 4) == 0)
            decoding_take_exif(d, marker->data, marker->data_length);
    rectangle part;
    if (!check_size(d, jpeg) ||
        !decoding_locate_crop(d, (int)jpeg->image_width, (int)jpeg->image_height, &part))
        return false;
    d->crop = (crop){0};
    part = choose_scale(d, jpeg, part);
    const bool ink = jpeg->jpeg_color_space == JCS_CMYK || jpeg->jpeg_color_space == JCS_YCCK;
    jpeg->out_color_space = ink ? JCS_CMYK : JCS_EXT_RGBA;
    unsigned profile_size;
    if (jpeg_read_icc_profile(jpeg, &s->profile, &profile_size))
        *(ink ? &s->ink_colour : &d->colour) = colour_of_profile(s->profile, profile_size, ink);
    jpeg_start_decompress(jpeg);
    if (!decoding_begin(d, part.width, part.height))
        return false;
    read_rows(d, s, part);
    return true;
}

bool read_jpeg(decoding *d)
{
    session s = {.error = d->error, .progress.progress_monitor = on_progress};
    s.jpeg.err = jpeg_std_error(&s.errors);
    s.jpeg.client_data = &s;
    s.errors.error_exit = on_error;
    s.errors.emit_message = on_message;
    const bool done = read_with(d, &s);
    jpeg_destroy_decompress(&s.jpeg);
    colour_destroy(s.ink_colour);
    free(s.profile);
    return done;
}

static void on_write_error(j_common_ptr jpeg)
{
    longjmp(*(jmp_buf *)jpeg->client_data, 1);
}

static bool write_with(struct jpeg_compress_struct *jpeg, const still_picture *picture, uint8_t **file,
                       unsigned long *size)
{
    if (setjmp(*(jmp_buf *)jpeg->client_data))
        return false;
    jpeg_create_compress(jpeg);
    jpeg_mem_dest(jpeg, file, size);
    jpeg->image_width = (JDIMENSION)picture->width;
    jpeg->image_height = (JDIMENSION)picture->height;
    jpeg->input_components = picture->channels;
    jpeg->in_color_space = picture->channels == 3 ? JCS_RGB : JCS_GRAYSCALE;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1; /* colour at full size */
    jpeg_start_compress(jpeg, TRUE);
    for (int y = 0; y < picture->height; y++)
        jpeg_write_scanlines(jpeg, &(JSAMPROW){picture_at(picture, 0, y)}, 1);
    jpeg_finish_compress(jpeg);
    return true;
}

void write_jpeg(const still_picture *picture, buffer *out)
{
    jmp_buf escape;
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors), .client_data = &escape};
    errors.error_exit = on_write_error;
    uint8_t *file = NULL;
    unsigned long size = 0;
    if (write_with(&jpeg, picture, &file, &size)) {
        buffer_add(out, file, size);
        free(file); /* after a failure, libjpeg may have freed it for a larger one */
    } else {
        out->failed = true;
    }
    jpeg_destroy_compress(&jpeg);
}
