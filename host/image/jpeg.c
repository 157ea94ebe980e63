/* JPEG, through libjpeg-turbo. */
#include "host/image/formats.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>
/* after jpeglib.h, which it needs */
#include <jerror.h>

enum { MOST_SCANS = 500 }; /* real progressive files have about ten; thousands would take minutes */

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    still_error *error;
} session;

static void on_error(j_common_ptr jpeg)
{
    session *s = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    error_set(s->error, "unreadable JPEG: %s", message);
    longjmp(s->escape, 1);
}

/* libjpeg only warns of a cut-off file, and fills the rest with grey. */
static void on_message(j_common_ptr jpeg, int level)
{
    if (level < 0 && jpeg->err->msg_code == JWRN_JPEG_EOF)
        on_error(jpeg);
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
static void ink_to_light(uint8_t *row, int count, bool inverted)
{
    const int flip = inverted ? 0 : 255;
    for (int x = 0; x < count; x++, row += 4) {
        for (int c = 0; c < 3; c++)
            row[c] = (uint8_t)(((row[c] ^ flip) * (row[3] ^ flip) + 127) / 255);
        row[3] = 255;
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
    jpeg_read_header(jpeg, TRUE);
    if (!picture_size_allowed(jpeg->image_width, jpeg->image_height, d->error))
        return false;
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        if (marker->data_length > 6 && memcmp(marker->data, "Exif", 4) == 0)
            decoding_take_exif(d, marker->data, marker->data_length);
    const bool ink = jpeg->jpeg_color_space == JCS_CMYK || jpeg->jpeg_color_space == JCS_YCCK;
    jpeg->out_color_space = ink ? JCS_CMYK : JCS_EXT_RGBA;
    const int shorter = min_int((int)jpeg->image_width, (int)jpeg->image_height);
    while (d->enough_side && jpeg->scale_denom < 8 &&
           shorter / (2 * (int)jpeg->scale_denom) >= d->enough_side)
        jpeg->scale_denom *= 2;
    jpeg_start_decompress(jpeg);
    if (!decoding_begin(d, jpeg->output_width, jpeg->output_height))
        return false;
    for (int y = 0; y < d->picture->height; y++) {
        jpeg_read_scanlines(jpeg, &d->row, 1);
        if (ink)
            ink_to_light(d->row, d->picture->width, jpeg->saw_Adobe_marker);
        decoding_put(d, d->row, d->picture->width, 0, 1, y);
    }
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
    return done;
}
