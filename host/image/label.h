/* A received picture's figures, kept inside its PNG file so that they cannot be parted from it.
 * They are an iTXt chunk named "stillphone", straight after the header, with one key=value a line. */
#ifndef HOST_IMAGE_LABEL_H
#define HOST_IMAGE_LABEL_H

#include "codec/buffer.h"
#include "rx/rx.h"

enum { LABEL_WITHIN_BYTES = 2048 }; /* of the start of the file */

typedef struct {
    int width, height;
    char mode[24]; /* empty if the file has no label */
    double snr_db, seconds;
    bool complete, verified, lossy;
    char callsign[24];
    char caption[STILL_WHOLE_CAPTION_BYTES + 1];
} label;

void label_encode_png(const still_report *report, buffer *out);
/* False if it is no PNG. */
bool label_read(const uint8_t *head, size_t size, label *out);

#endif
