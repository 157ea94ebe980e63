#include "host/foreign.h"

#include <string.h>

#include "host/input.h"

typedef enum { OUR_PICTURE, OTHER_PICTURE, SOUND, FILM } family;

typedef struct {
    size_t offset;
    const char *magic, *name;
    family family;
    const char *before, *after; /* the file's name, in the command that converts it to a picture */
} format;

static const format formats[] = {
    {4, "JXL ", "JPEG XL", OTHER_PICTURE, "djxl", "picture.png"},
    {0, "\xff\x0a", "JPEG XL", OTHER_PICTURE, "djxl", "picture.png"},
    {0, "%PDF", "PDF", OTHER_PICTURE, "pdftoppm -png -singlefile", "picture"},
    {4, "jP  ", "JPEG 2000", OTHER_PICTURE, "convert", "picture.png"},
    {0, "8BPS", "Photoshop", OTHER_PICTURE, "convert", "picture.png"},
    {0, "<svg", "SVG", OTHER_PICTURE, "convert", "picture.png"},
    {0, "<?xml", "SVG or XML", OTHER_PICTURE, "convert", "picture.png"},
    {4, "ftyphei", "HEIC", .family = OUR_PICTURE},
    {4, "ftypmif1", "HEIC", .family = OUR_PICTURE},
    {4, "ftypavi", "AVIF", .family = OUR_PICTURE},
    {0, "GIF8", "GIF", .family = OUR_PICTURE},
    {0, "II*", "TIFF", .family = OUR_PICTURE},
    {0, "\x89PNG", "PNG", .family = OUR_PICTURE},
    {0, "\xff\xd8\xff", "JPEG", .family = OUR_PICTURE},
    {8, "WEBP", "WebP", .family = OUR_PICTURE},
    {0, "P5\n", "PGM", .family = OUR_PICTURE},
    {0, "P6\n", "PPM", .family = OUR_PICTURE},
    {0, "fLaC", "FLAC", .family = SOUND},
    {0, "OggS", "Ogg", .family = SOUND},
    {0, "ID3", "MP3", .family = SOUND},
    {0, "\xff\xfb", "MP3", .family = SOUND},
    {0, "caff", "CAF", .family = SOUND},
    {8, "AIF", "AIFF", .family = SOUND},
    {4, "ftypM4A", "M4A", .family = SOUND},
    {0, "\xff\xf1", "AAC", .family = SOUND},
    {0, "\xff\xf9", "AAC", .family = SOUND},
    {0, "#!AMR", "AMR", .family = SOUND},
    {0, "wvpk", "WavPack", .family = SOUND},
    {0, "\x30\x26\xb2\x75", "Windows Media", .family = FILM},
    {4, "ftyp", "MP4, MOV or 3GP", .family = FILM},
    {4, "wide", "MOV", .family = FILM},
    {4, "moov", "MOV", .family = FILM},
    {0, "\x1a\x45\xdf\xa3", "Matroska or WebM", .family = FILM},
    {8, "AVI ", "AVI", .family = FILM},
};

void advise_name(still_error *error, const char *name)
{
    name = !name ? "your-file" : strcmp(name, STANDARD_INPUT) == 0 ? "-" : name;
    const char *quote = strpbrk(name, " \t\n'\"\\$`&|;<>()[]{}*?!#~") ? "'" : "";
    error_add(error, " %s%s", quote, name[0] == '-' && name[1] ? "./" : "");
    for (; *name; name++)
        error_add(error, *name == '\'' ? "'\\%c'" : "%c", *name);
    error_add(error, "%s", quote);
}

static const format *format_of(const uint8_t *head, size_t size)
{
    for (int i = 0; i < COUNT(formats); i++) {
        const size_t length = strlen(formats[i].magic);
        if (formats[i].offset + length <= size &&
            memcmp(head + formats[i].offset, formats[i].magic, length) == 0)
            return &formats[i];
    }
    return NULL;
}

bool foreign_format_is_known(const uint8_t *head, size_t size)
{
    return format_of(head, size) != NULL;
}

bool foreign_format(const uint8_t *head, size_t size, wanted_kind wanted, const char *name,
                    still_error *error)
{
    const format *f = format_of(head, size);
    if (!f || (wanted == WANTED_PICTURE ? f->family == OUR_PICTURE : f->family >= SOUND))
        return false;
    if (wanted == WANTED_SOUND) {
        error_set(error, "this is a picture (%s), not sound", f->name);
        error_advise(error, "to send it: stillphone send");
    } else if (f->family == SOUND) {
        error_set(error, "this is sound (%s), not a picture", f->name);
        error_advise(error, "to get a picture from it: stillphone receive");
    } else {
        error_set(error, "this is %s, which is no picture that stillphone can read", f->name);
        error_advise(error, "convert it with: ");
        error_add(error, "%s", f->family == FILM ? "ffmpeg -i" : f->before);
    }
    advise_name(error, name);
    if (wanted == WANTED_PICTURE && f->family != SOUND)
        error_add(error, " %s", f->family == FILM ? "-pix_fmt yuv420p video.y4m" : f->after);
    return true;
}
