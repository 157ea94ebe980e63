/* Reads the sound of a recording or a film, a piece at a time, with FFmpeg's libraries. The page makes a new
 * instance of the module for each track, so nothing is ever freed. */
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
#include <stdio.h>

#include "codec/buffer.h"
#include "web/glue/export.h"

enum { READ_BYTES = 1 << 16, MOST_CHANNELS = 2 };

/* Returns how many bytes it gave. */
int IMPORT(read_file)(double offset, uint8_t *bytes, int count);

typedef struct {
    int64_t at, size;
    AVFormatContext *file;
    AVStream *track;
    AVCodecContext *decoder;
    SwrContext *resampler;
    AVPacket *packet;
    AVFrame *decoded, *converted;
    int rate_hz, channels;
    int frames_a_packet; /* in the latest that could be decoded */
    buffer frames;
} reader;

static int on_read(void *user, uint8_t *bytes, int count)
{
    reader *r = user;
    const int got = read_file((double)r->at, bytes, count);
    r->at += got;
    return got ? got : AVERROR_EOF;
}

static int64_t on_seek(void *user, int64_t offset, int whence)
{
    reader *r = user;
    if (whence == AVSEEK_SIZE)
        return r->size;
    const int64_t to = offset + (whence == SEEK_CUR ? r->at : whence == SEEK_END ? r->size : 0);
    if (to >= 0)
        r->at = to;
    return to < 0 ? -1 : to;
}

static bool open_track(reader *r, int number)
{
    for (unsigned i = 0; i < r->file->nb_streams; i++) {
        AVStream *stream = r->file->streams[i];
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO &&
            avcodec_find_decoder(stream->codecpar->codec_id) && number-- == 0)
            r->track = stream;
        else
            stream->discard = AVDISCARD_ALL;
    }
    if (!r->track)
        return false;
    r->decoder = avcodec_alloc_context3(avcodec_find_decoder(r->track->codecpar->codec_id));
    return r->decoder && avcodec_parameters_to_context(r->decoder, r->track->codecpar) >= 0 &&
           avcodec_open2(r->decoder, NULL, NULL) >= 0;
}

/* NULL if the file cannot be read, or has no sound track of that number, from 0. */
reader *EXPORT(reader_open)(double size, int track, int rate_hz)
{
    av_log_set_level(AV_LOG_QUIET);
    reader *r = av_mallocz(sizeof *r);
    if (!r)
        return NULL;
    *r = (reader){.size = (int64_t)size,
                  .rate_hz = rate_hz,
                  .file = avformat_alloc_context(),
                  .resampler = swr_alloc(),
                  .packet = av_packet_alloc(),
                  .decoded = av_frame_alloc(),
                  .converted = av_frame_alloc()};
    if (!r->file || !r->resampler || !r->packet || !r->decoded || !r->converted)
        return NULL;
    r->file->pb = avio_alloc_context(av_malloc(READ_BYTES), READ_BYTES, 0, r, on_read, NULL, on_seek);
    if (avformat_open_input(&r->file, "", NULL, NULL) < 0 || avformat_find_stream_info(r->file, NULL) < 0 ||
        !open_track(r, track))
        return NULL;
    r->channels = clamp_int(r->decoder->ch_layout.nb_channels, 1, MOST_CHANNELS);
    return r;
}

int EXPORT(reader_channels)(const reader *r)
{
    return r->channels;
}

static void add_decoded(reader *r)
{
    AVFrame *in = r->decoded, *out = r->converted;
    if (in->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
        av_channel_layout_default(&in->ch_layout, in->ch_layout.nb_channels);
    av_frame_unref(out);
    av_channel_layout_default(&out->ch_layout, r->channels);
    out->format = AV_SAMPLE_FMT_FLT;
    out->sample_rate = r->rate_hz;
    if (swr_convert_frame(r->resampler, out, in) < 0) {
        swr_close(r->resampler); /* The sound has changed its form. The next frame sets it up anew. */
        return;
    }
    r->frames_a_packet = out->nb_samples;
    buffer_add(&r->frames, out->data[0], (size_t)out->nb_samples * (size_t)r->channels * sizeof(float));
}

/* A packet that cannot be decoded, as those in the pauses of AMR cannot, still takes its time. */
static void decode_packet(reader *r)
{
    const bool is_lost = avcodec_send_packet(r->decoder, r->packet) < 0;
    for (int i = 0; is_lost && i < r->frames_a_packet * r->channels; i++)
        buffer_add(&r->frames, &(float){0}, sizeof(float));
    while (avcodec_receive_frame(r->decoder, r->decoded) >= 0)
        add_decoded(r);
}

/* Decodes about a second, and returns the frames in it; 0 at the end. */
size_t EXPORT(reader_read)(reader *r)
{
    const size_t frame_bytes = (size_t)r->channels * sizeof(float);
    buffer_free(&r->frames);
    while (r->frames.size < (size_t)r->rate_hz * frame_bytes && !r->frames.failed &&
           av_read_frame(r->file, r->packet) >= 0) {
        if (r->packet->stream_index == r->track->index)
            decode_packet(r);
        av_packet_unref(r->packet);
    }
    return r->frames.size / frame_bytes;
}

const uint8_t *EXPORT(reader_frames)(const reader *r)
{
    return r->frames.bytes;
}
