#include "host/sip/audio_codec.h"

#include "codec/g711.h"

#define FULL_SCALE 32768.0F

bool audio_codec_has(int type)
{
    return type == RTP_PCMU || type == RTP_PCMA || type == RTP_G722;
}

void audio_codec_start(audio_codec *c)
{
    c->encoder = c->decoder = (g722){0};
    resampler_start(&c->down, WIDEBAND_HZ, NARROWBAND_HZ);
    resampler_start(&c->up, NARROWBAND_HZ, WIDEBAND_HZ);
}

uint8_t audio_codec_encode(audio_codec *c, int type, const float pair[2])
{
    if (type != RTP_G722) {
        float narrow[2];
        resampler_run(&c->down, pair, 2, narrow);
        return g711_encode(narrow[0], type == RTP_PCMA);
    }
    int16_t whole[2];
    for (int i = 0; i < 2; i++)
        whole[i] = (int16_t)lrintf(clampf(pair[i] * FULL_SCALE, INT16_MIN, INT16_MAX));
    return g722_encode_pair(&c->encoder, whole);
}

void audio_codec_decode(audio_codec *c, rtp_code code, float pair[2])
{
    if (code.type != RTP_G722) {
        const float narrow = code.has_come ? g711_decode(code.byte, code.type == RTP_PCMA) : 0;
        resampler_run(&c->up, &narrow, 1, pair);
        return;
    }
    int16_t whole[2];
    g722_decode_pair(&c->decoder, code.byte, whole);
    for (int i = 0; i < 2; i++)
        pair[i] = (float)whole[i] / FULL_SCALE;
}
