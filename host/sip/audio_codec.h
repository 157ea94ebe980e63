/* The codecs of a call, all alike from outside: one byte for each pair of samples at WIDEBAND_HZ. */
#ifndef HOST_SIP_AUDIO_CODEC_H
#define HOST_SIP_AUDIO_CODEC_H

#include "host/sip/g722.h"
#include "host/sip/jitter_buffer.h"
#include "line/resampler.h"

enum { RTP_PCMU = 0, RTP_PCMA = 8, RTP_G722 = 9 }; /* payload types, RFC 3551 */

/* It must not be copied. */
typedef struct {
    g722 encoder, decoder;
    resampler down, up; /* for G.711 */
} audio_codec;

bool audio_codec_has(int type);
void audio_codec_start(audio_codec *c);
uint8_t audio_codec_encode(audio_codec *c, int type, const float pair[2]);
/* A code that never came is silence. */
void audio_codec_decode(audio_codec *c, rtp_code code, float pair[2]);

#endif
