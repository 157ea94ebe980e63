/* WebP, through libwebp. Of an animation, the first frame is taken. */
#include "host/image/formats.h"

#include <string.h>
#include <webp/decode.h>
#include <webp/demux.h>

static bool read_frame(decoding *d, const WebPIterator *frame)
{
    int width = 0, height = 0;
    if (!WebPGetInfo(frame->fragment.bytes, frame->fragment.size, &width, &height) ||
        frame->x_offset + width > d->picture->width || frame->y_offset + height > d->picture->height)
        return false;
    uint8_t *rgba = WebPDecodeRGBA(frame->fragment.bytes, frame->fragment.size, &width, &height);
    if (!rgba)
        return false;
    memset(d->picture->levels, 255, picture_size(d->picture));
    for (int y = 0; y < height; y++)
        decoding_put(d, rgba + (size_t)y * (size_t)width * 4, width, frame->x_offset, 1, frame->y_offset + y);
    WebPFree(rgba);
    return true;
}

bool read_webp(decoding *d)
{
    const WebPData file = {.bytes = d->bytes, .size = d->size};
    WebPDemuxer *demuxer = WebPDemux(&file);
    bool done = FAIL(d->error, "damaged or cut-off WebP");
    WebPIterator frame;
    if (demuxer &&
        decoding_begin(d, WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH),
                       WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT)) &&
        WebPDemuxGetFrame(demuxer, 1, &frame)) {
        WebPChunkIterator profile;
        if (WebPDemuxGetChunk(demuxer, "ICCP", 1, &profile)) {
            d->colour = colour_of_profile(profile.chunk.bytes, profile.chunk.size, false);
            WebPDemuxReleaseChunkIterator(&profile);
        }
        done = read_frame(d, &frame);
        WebPDemuxReleaseIterator(&frame);
        WebPChunkIterator exif;
        if (WebPDemuxGetChunk(demuxer, "EXIF", 1, &exif)) {
            decoding_take_exif(d, exif.chunk.bytes, exif.chunk.size);
            WebPDemuxReleaseChunkIterator(&exif);
        }
    }
    WebPDemuxDelete(demuxer);
    return done;
}
