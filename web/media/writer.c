/* Writes sound as AAC in an M4A file, which phones and messengers take, with FFmpeg's libraries. The page
 * makes a new instance of the module for each file, so nothing is ever freed. */
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>

#include "codec/base.h"
#include "web/glue/export.h"

enum { CUTOFF_HZ = 7500 }; /* over the highest harmonic of the mode voice */

typedef struct {
    AVFormatContext *file;
    AVCodecContext *coder;
    AVPacket *packet;
    AVFrame *frame;
    int filled;
    uint8_t *bytes;
} writer;

static bool open_coder(writer *w, int rate_hz, int bit_rate)
{
    AVCodecContext *c = w->coder;
    c->sample_rate = rate_hz;
    c->sample_fmt = AV_SAMPLE_FMT_FLTP;
    c->bit_rate = bit_rate;
    c->cutoff = CUTOFF_HZ;
    c->time_base = (AVRational){1, rate_hz};
    c->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    av_channel_layout_default(&c->ch_layout, 1);
    /* Noise substitution would put other noise in the place of a modem's sound. */
    if (av_opt_set_int(c->priv_data, "aac_pns", 0, 0) < 0 || avcodec_open2(c, NULL, NULL) < 0)
        return false;
    w->frame->format = c->sample_fmt;
    w->frame->nb_samples = c->frame_size;
    w->frame->pts = 0;
    av_channel_layout_default(&w->frame->ch_layout, 1);
    return av_frame_get_buffer(w->frame, 0) >= 0;
}

writer *EXPORT(writer_open)(int rate_hz, int bit_rate)
{
    av_log_set_level(AV_LOG_QUIET);
    writer *w = av_mallocz(sizeof *w);
    if (!w || avformat_alloc_output_context2(&w->file, NULL, "ipod", NULL) < 0)
        return NULL;
    w->coder = avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_AAC));
    w->packet = av_packet_alloc();
    w->frame = av_frame_alloc();
    AVStream *track = avformat_new_stream(w->file, NULL);
    const bool opened = w->coder && w->packet && w->frame && track && open_coder(w, rate_hz, bit_rate) &&
                        avcodec_parameters_from_context(track->codecpar, w->coder) >= 0 &&
                        avio_open_dyn_buf(&w->file->pb) >= 0 && avformat_write_header(w->file, NULL) >= 0;
    return opened ? w : NULL;
}

/* A NULL frame empties the coder. */
static bool code(writer *w, const AVFrame *frame)
{
    bool fine = avcodec_send_frame(w->coder, frame) >= 0;
    while (fine && avcodec_receive_packet(w->coder, w->packet) >= 0) {
        av_packet_rescale_ts(w->packet, w->coder->time_base, w->file->streams[0]->time_base);
        fine = av_write_frame(w->file, w->packet) >= 0;
    }
    return fine;
}

bool EXPORT(writer_write)(writer *w, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        ((float *)w->frame->data[0])[w->filled++] = samples[i];
        if (w->filled < w->frame->nb_samples)
            continue;
        if (!code(w, w->frame) || av_frame_make_writable(w->frame) < 0)
            return false;
        w->frame->pts += w->filled;
        w->filled = 0;
    }
    return true;
}

/* Returns the size of the file; 0 on failure. */
int EXPORT(writer_close)(writer *w)
{
    w->frame->nb_samples = w->filled;
    if ((w->filled && !code(w, w->frame)) || !code(w, NULL) || av_write_trailer(w->file) < 0)
        return 0;
    return avio_close_dyn_buf(w->file->pb, &w->bytes);
}

const uint8_t *EXPORT(writer_bytes)(const writer *w)
{
    return w->bytes;
}
