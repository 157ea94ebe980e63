/* A received item's figures, as lines of key=value. A picture has them inside its PNG file, so that they
 * cannot be parted from it: they are an iTXt chunk named "stillphone", straight after the header. */
#ifndef HOST_IMAGE_LABEL_H
#define HOST_IMAGE_LABEL_H

#include "host/image/image.h"
#include "rx/rx.h"

enum { LABEL_WITHIN_BYTES = 2048 }; /* of the start of the file */

/* It must not be copied, as the report's mode points into it. */
typedef struct {
    int width, height;
    char mode[24];       /* empty if the file has no label */
    still_report report; /* with no content */
} label;

void label_write(const still_report *report, buffer *out);
/* The text is changed. */
void label_parse(char *text, label *out);

/* A JPEG has them as its comment, and the other types not at all. Those two also have the time and the
 * position at which the picture was taken, if they came with it. */
void label_encode_picture(const still_report *report, image_type type, buffer *out);
/* False if it is no PNG. */
bool label_read(const uint8_t *head, size_t size, label *out);

#endif
