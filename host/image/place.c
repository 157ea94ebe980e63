#include "host/image/place.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/image/formats.h"

#define EXIF_PREFIX "Exif\0"
enum { TIME_LETTERS = 19, OFFSET_LETTERS = 6, RATIONAL_BYTES = 8, SECOND_STEPS = 10000 };

static const ExifEntry *entry_of(const ExifData *data, ExifIfd ifd, int tag, ExifFormat format,
                                 unsigned least_size)
{
    const ExifEntry *entry = exif_content_get_entry(data->ifd[ifd], (ExifTag)tag);
    return entry && entry->data && entry->format == format && entry->size >= least_size ? entry : NULL;
}

/* EXIF has 2026:05:17 14:03:00. A camera whose clock is not set leaves blanks or zeros. */
static void read_time(const ExifData *data, still_place *place)
{
    const ExifEntry *time =
        entry_of(data, EXIF_IFD_EXIF, EXIF_TAG_DATE_TIME_ORIGINAL, EXIF_FORMAT_ASCII, TIME_LETTERS);
    const ExifEntry *offset =
        entry_of(data, EXIF_IFD_EXIF, EXIF_TAG_OFFSET_TIME_ORIGINAL, EXIF_FORMAT_ASCII, OFFSET_LETTERS);
    if (!time || time->data[0] < '1' || time->data[0] > '9')
        return;
    memcpy(place->time, time->data, TIME_LETTERS);
    place->time[4] = place->time[7] = '-';
    place->time[10] = 'T';
    if (offset && (offset->data[0] == '+' || offset->data[0] == '-'))
        memcpy(place->time + TIME_LETTERS, offset->data, OFFSET_LETTERS);
}

/* NaN if it is not there. Its side of the globe is in the tag before it. */
static double read_degrees(ExifData *data, int tag, unsigned char negative_side)
{
    const ExifEntry *side = entry_of(data, EXIF_IFD_GPS, tag - 1, EXIF_FORMAT_ASCII, 1);
    const ExifEntry *angle = entry_of(data, EXIF_IFD_GPS, tag, EXIF_FORMAT_RATIONAL, 3 * RATIONAL_BYTES);
    if (!side || !angle)
        return NAN;
    double degrees = 0;
    for (int i = 0; i < 3; i++) {
        const ExifRational part =
            exif_get_rational(angle->data + i * RATIONAL_BYTES, exif_data_get_byte_order(data));
        degrees += (double)part.numerator / part.denominator / pow(60, i);
    }
    return side->data[0] == negative_side ? -degrees : degrees;
}

still_place place_of_exif(ExifData *data)
{
    still_place place = {.time = ""};
    read_time(data, &place);
    const double latitude = read_degrees(data, EXIF_TAG_GPS_LATITUDE, 'S');
    const double longitude = read_degrees(data, EXIF_TAG_GPS_LONGITUDE, 'W');
    if (fabs(latitude) <= 90 && fabs(longitude) <= 180) {
        place.has_position = true;
        place.latitude = latitude;
        place.longitude = longitude;
    }
    return place;
}

/* libexif frees an entry's data with free(). */
static void add_entry(ExifData *data, ExifIfd ifd, int tag, ExifFormat format, const void *bytes, size_t size)
{
    ExifEntry *entry = exif_entry_new();
    if (!entry)
        return;
    entry->data = allocate(size, 1, NULL);
    if (entry->data) {
        memcpy(entry->data, bytes, size);
        entry->tag = (ExifTag)tag;
        entry->format = format;
        entry->size = (unsigned)size;
        entry->components = size / exif_format_get_size(format);
        exif_content_add_entry(data->ifd[ifd], entry);
    }
    exif_entry_unref(entry);
}

static void write_time(ExifData *data, const char *time)
{
    char text[TIME_LETTERS + 1] = "";
    memcpy(text, time, TIME_LETTERS);
    text[4] = text[7] = ':';
    text[10] = ' ';
    add_entry(data, EXIF_IFD_EXIF, EXIF_TAG_DATE_TIME_ORIGINAL, EXIF_FORMAT_ASCII, text, sizeof text);
    if (time[TIME_LETTERS])
        add_entry(data, EXIF_IFD_EXIF, EXIF_TAG_OFFSET_TIME_ORIGINAL, EXIF_FORMAT_ASCII, time + TIME_LETTERS,
                  OFFSET_LETTERS + 1);
}

static void write_degrees(ExifData *data, int tag, double degrees, const char *sides)
{
    const long long steps = llround(fabs(degrees) * 3600 * SECOND_STEPS);
    const ExifRational parts[3] = {{(ExifLong)(steps / SECOND_STEPS / 3600), 1},
                                   {(ExifLong)(steps / SECOND_STEPS / 60 % 60), 1},
                                   {(ExifLong)(steps % (60LL * SECOND_STEPS)), SECOND_STEPS}};
    uint8_t bytes[3 * RATIONAL_BYTES];
    for (int i = 0; i < 3; i++)
        exif_set_rational(bytes + i * RATIONAL_BYTES, exif_data_get_byte_order(data), parts[i]);
    add_entry(data, EXIF_IFD_GPS, tag - 1, EXIF_FORMAT_ASCII, (char[]){sides[degrees < 0], 0}, 2);
    add_entry(data, EXIF_IFD_GPS, tag, EXIF_FORMAT_RATIONAL, bytes, sizeof bytes);
}

/* It begins with JPEG's prefix. */
static void write_exif(const still_place *place, buffer *out)
{
    ExifData *data = exif_data_new();
    unsigned char *bytes = NULL;
    unsigned size = 0;
    if (data && *place->time)
        write_time(data, place->time);
    if (data && place->has_position) {
        add_entry(data, EXIF_IFD_GPS, EXIF_TAG_GPS_VERSION_ID, EXIF_FORMAT_BYTE, (uint8_t[]){2, 2, 0, 0}, 4);
        write_degrees(data, EXIF_TAG_GPS_LATITUDE, place->latitude, "NS");
        write_degrees(data, EXIF_TAG_GPS_LONGITUDE, place->longitude, "EW");
    }
    if (data) {
        exif_data_save_data(data, &bytes, &size);
        exif_data_unref(data);
    }
    if (bytes)
        buffer_add(out, bytes, size);
    free(bytes);
}

void place_add_to_file(const still_place *place, buffer *file)
{
    if (file->failed || (!*place->time && !place->has_position))
        return;
    buffer exif = {0};
    write_exif(place, &exif);
    if (exif.failed || exif.size <= sizeof EXIF_PREFIX)
        file->failed = true;
    else if (strncmp(buffer_text(file), "\x89PNG", 4) == 0)
        png_add_chunk(file, "eXIf", exif.bytes + sizeof EXIF_PREFIX, exif.size - sizeof EXIF_PREFIX);
    else if (strncmp(buffer_text(file), "\xFF\xD8", 2) == 0)
        jpeg_add_segment(file, JPEG_EXIF_MARKER, exif.bytes, exif.size);
    buffer_free(&exif);
}
