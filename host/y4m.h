/* Reads YUV4MPEG2, the raw video stream that ffmpeg writes: any chroma layout, 8 to 16 bits, either range. */
#ifndef HOST_Y4M_H
#define HOST_Y4M_H

#include "codec/pixels.h"
#include "host/input.h"

#define Y4M_MAGIC "YUV4MPEG2"

typedef struct y4m y4m;

/* Borrows the input. Errors give the cause; the caller adds the name. */
y4m *y4m_open(input *in, still_error *error);
/* 1 for a frame, 0 at the end, -1 if the stream is damaged. A last frame that is cut short is the end. */
int y4m_advance(y4m *v, still_error *error);
/* The frame as it is stored, at 8 bits. It is grey unless 3 channels are asked for and it has them. */
still_picture *y4m_take(y4m *v, int channels, still_error *error);
double y4m_aspect(const y4m *v);
double y4m_seconds(const y4m *v);
void y4m_close(y4m *v);

#endif
