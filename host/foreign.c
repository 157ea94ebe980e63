#include "host/foreign.h"

#include <string.h>

typedef enum { OUR_PICTURE, OTHER_PICTURE, OUR_SOUND, OTHER_SOUND, FILM } family;

static const struct {
    size_t offset;
    const char *magic, *name;
    family family;
    const char *command; /* where the family's usual one will not do */
} formats[] = {
    {4, "ftyphei", "HEIC", OTHER_PICTURE, "heif-convert FILE picture.jpg"},
    {4, "ftypmif1", "HEIC", OTHER_PICTURE, "heif-convert FILE picture.jpg"},
    {4, "ftypavi", "AVIF", OTHER_PICTURE, "avifdec FILE picture.png"},
    {4, "JXL ", "JPEG XL", OTHER_PICTURE, "djxl FILE picture.png"},
    {0, "\xff\x0a", "JPEG XL", OTHER_PICTURE, "djxl FILE picture.png"},
    {0, "%PDF", "PDF", OTHER_PICTURE, "pdftoppm -png -singlefile FILE picture"},
    {4, "jP  ", "JPEG 2000", OTHER_PICTURE, NULL},
    {0, "GIF8", "GIF", OTHER_PICTURE, NULL},
    {0, "II*", "TIFF or camera raw", OTHER_PICTURE, NULL},
    {3, "*", "TIFF or camera raw", OTHER_PICTURE, NULL},
    {0, "8BPS", "Photoshop", OTHER_PICTURE, NULL},
    {0, "<svg", "SVG", OTHER_PICTURE, NULL},
    {0, "<?xml", "SVG or XML", OTHER_PICTURE, NULL},
    {0, "\x89PNG", "PNG", OUR_PICTURE, NULL},
    {0, "\xff\xd8\xff", "JPEG", OUR_PICTURE, NULL},
    {8, "WEBP", "WebP", OUR_PICTURE, NULL},
    {0, "P5\n", "PGM", OUR_PICTURE, NULL},
    {0, "fLaC", "FLAC", OUR_SOUND, NULL},
    {0, "OggS", "Ogg", OUR_SOUND, NULL},
    {0, "ID3", "MP3", OUR_SOUND, NULL},
    {4, "ftypM4A", "M4A (AAC)", OTHER_SOUND, NULL},
    {0, "\xff\xf1", "AAC", OTHER_SOUND, NULL},
    {0, "\xff\xf9", "AAC", OTHER_SOUND, NULL},
    {0, "#!AMR", "AMR", OTHER_SOUND, NULL},
    {0, "wvpk", "WavPack", OTHER_SOUND, NULL},
    {0, "\x30\x26\xb2\x75", "Windows Media", FILM, NULL},
    {4, "ftyp", "MP4, MOV or 3GP", FILM, NULL},
    {0, "\x1a\x45\xdf\xa3", "Matroska or WebM", FILM, NULL},
    {8, "AVI ", "AVI", FILM, NULL},
};

static bool advise(const char *name, family kind, const char *command, wanted_kind wanted, still_error *error)
{
    const bool is_picture = kind == OUR_PICTURE || kind == OTHER_PICTURE;
    if (kind == (wanted == WANTED_PICTURE ? OUR_PICTURE : OUR_SOUND))
        return false;
    if (kind != FILM && is_picture != (wanted == WANTED_PICTURE)) {
        error_set(error, "this is %s (%s), not %s", is_picture ? "a picture" : "sound", name,
                  is_picture ? "sound" : "a picture");
        return true;
    }
    if (!command)
        command = wanted == WANTED_SOUND ? "ffmpeg -i FILE sound.wav"
                  : is_picture           ? "convert FILE picture.png"
                                         : "ffmpeg -i FILE -pix_fmt yuv420p video.y4m";
    error_set(error, "this is %s, which stillphone cannot read; convert it with: %s", name, command);
    return true;
}

bool foreign_format(const uint8_t *head, size_t size, wanted_kind wanted, still_error *error)
{
    for (int i = 0; i < COUNT(formats); i++) {
        const size_t length = strlen(formats[i].magic);
        if (formats[i].offset + length > size ||
            memcmp(head + formats[i].offset, formats[i].magic, length) != 0)
            continue;
        if (length == 1 && memcmp(head, "MM", 3) != 0) /* big-endian TIFF has a zero byte in its magic */
            continue;
        return advise(formats[i].name, formats[i].family, formats[i].command, wanted, error);
    }
    return false;
}
