#include "host/y4m.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_HEADER = 1024 };

struct y4m {
    input *in;
    long width, height, frames;
    double frame_seconds, pixel_aspect;
    int planes, shift_x, shift_y, bits; /* the chroma planes are smaller by the shifts */
    bool full_range;
    uint8_t *frame;
};

/* False if the input ends first, or the line is too long. */
static bool read_line(input *in, char line[MOST_HEADER])
{
    for (int i = 0; i < MOST_HEADER && input_read(in, line + i, 1); i++)
        if (line[i] == '\n') {
            line[i] = 0;
            return true;
        }
    return false;
}

/* "A:B" as A / B; 0 if it is not that. */
static double ratio(const char *text)
{
    char *end;
    const double top = (double)strtol(text, &end, 10),
                 bottom = *end == ':' ? (double)strtol(end + 1, NULL, 10) : 0;
    return top > 0 && bottom > 0 ? top / bottom : 0;
}

static bool take_layout(y4m *v, const char *name)
{
    static const struct {
        const char *name;
        int planes, shift_x, shift_y;
    } layouts[] = {{"420", 3, 1, 1}, {"422", 3, 1, 0}, {"444alpha", 4, 0, 0},
                   {"444", 3, 0, 0}, {"411", 3, 2, 0}, {"mono", 1, 0, 0}};
    for (int i = 0; i < COUNT(layouts); i++) {
        const size_t length = strlen(layouts[i].name);
        if (strncmp(name, layouts[i].name, length) != 0)
            continue;
        const long bits = strtol(name + length + (name[length] == 'p'), NULL, 10);
        v->planes = layouts[i].planes;
        v->shift_x = layouts[i].shift_x;
        v->shift_y = layouts[i].shift_y;
        v->bits = bits >= 8 && bits <= 16 ? (int)bits : 8;
        return true;
    }
    return false;
}

static bool read_header(y4m *v, still_error *error)
{
    char line[MOST_HEADER], *rest = NULL;
    if (!read_line(v->in, line))
        return FAIL(error, "damaged YUV4MPEG2: its header does not end");
    for (const char *tag = strtok_r(line, " ", &rest); tag; tag = strtok_r(NULL, " ", &rest)) {
        if (*tag == 'W' || *tag == 'H')
            *(*tag == 'W' ? &v->width : &v->height) = strtol(tag + 1, NULL, 10);
        if (*tag == 'F' && ratio(tag + 1) > 0)
            v->frame_seconds = 1 / ratio(tag + 1);
        if (*tag == 'A' && ratio(tag + 1) > 0)
            v->pixel_aspect = clamp(ratio(tag + 1), 0.01, 100);
        if (*tag == 'C' && !take_layout(v, tag + 1))
            return FAIL(error, "its layout %.20s is unknown; give ffmpeg -pix_fmt yuv420p", tag + 1);
        v->full_range |= strcmp(tag, "XCOLORRANGE=FULL") == 0;
    }
    return picture_size_allowed(v->width, v->height, error);
}

static size_t plane_width(const y4m *v, int plane)
{
    return (size_t)(plane ? ((v->width - 1) >> v->shift_x) + 1 : v->width);
}

/* The plane's place, in samples from the start of a frame. */
static size_t plane_start(const y4m *v, int plane)
{
    const size_t chroma = plane_width(v, 1) * (size_t)(((v->height - 1) >> v->shift_y) + 1);
    return plane ? (size_t)(v->width * v->height) + (size_t)(plane - 1) * chroma : 0;
}

static size_t frame_bytes(const y4m *v)
{
    return plane_start(v, v->planes) * (v->bits > 8 ? 2 : 1);
}

y4m *y4m_open(input *in, still_error *error)
{
    y4m *v = allocate(1, sizeof *v, error);
    if (!v)
        return NULL;
    *v = (y4m){.in = in, .frame_seconds = 0.04, .pixel_aspect = 1};
    take_layout(v, "420");
    if (read_header(v, error) && (v->frame = allocate(frame_bytes(v), 1, error)))
        return v;
    free(v);
    return NULL;
}

int y4m_advance(y4m *v, still_error *error)
{
    char line[MOST_HEADER];
    size_t left = 5;
    input_peek(v->in, &left);
    if (left == 5 && !input_starts_with(v->in, "FRAME")) {
        error_set(error, "damaged YUV4MPEG2: frame %ld is not where it should be", v->frames + 1);
        return -1;
    }
    if (!read_line(v->in, line) || input_read(v->in, v->frame, frame_bytes(v)) != frame_bytes(v))
        return 0;
    v->frames++;
    return 1;
}

/* On the scale of 8 bits. */
static inline float sample(const y4m *v, size_t at)
{
    return v->bits > 8 ? (float)little_endian(v->frame + 2 * at, 2) / (float)(1 << (v->bits - 8))
                       : (float)v->frame[at];
}

/* ITU-R BT.601. */
static void convert_row(const y4m *v, int y, still_picture *picture)
{
    const float black = v->full_range ? 0 : 16, gain = v->full_range ? 1 : 255 / 219.0F,
                chroma = v->full_range ? 1 : 255 / 224.0F;
    const size_t width = (size_t)v->width, down = (size_t)(y >> v->shift_y) * plane_width(v, 1);
    uint8_t *out = picture_at(picture, 0, y);
    for (size_t x = 0; x < width; x++) {
        const float light = gain * (sample(v, (size_t)y * width + x) - black);
        if (picture->channels == 1) {
            out[x] = nearest_level(light, 255);
            continue;
        }
        const float blue = chroma * (sample(v, plane_start(v, 1) + down + (x >> v->shift_x)) - 128);
        const float red = chroma * (sample(v, plane_start(v, 2) + down + (x >> v->shift_x)) - 128);
        out[3 * x] = nearest_level(light + 1.402F * red, 255);
        out[3 * x + 1] = nearest_level(light - 0.344136F * blue - 0.714136F * red, 255);
        out[3 * x + 2] = nearest_level(light + 1.772F * blue, 255);
    }
}

double y4m_aspect(const y4m *v)
{
    return v->pixel_aspect * (double)v->width / (double)v->height;
}

still_picture *y4m_take(y4m *v, int channels, still_error *error)
{
    still_picture *native =
        still_picture_create((still_shape){.width = (int)v->width,
                                           .height = (int)v->height,
                                           .channels = channels == 3 && v->planes > 1 ? 3 : 1,
                                           .bits = 8,
                                           .fit = STILL_FIT_DEFAULT},
                             error);
    for (int y = 0; native && y < native->height; y++)
        convert_row(v, y, native);
    return native;
}

double y4m_seconds(const y4m *v)
{
    return (double)(v->frames - 1) * v->frame_seconds;
}

void y4m_close(y4m *v)
{
    if (v)
        free(v->frame);
    free(v);
}
