"""Today's calls, through the distribution's own speech codecs, concealment and noise suppressor.

Each path takes sound at 8000 samples a second and gives what the far end hears. Only the loss of packets is a model.
"""
import ctypes as c
import subprocess

import numpy as np

from kit import ROOT

FRAME = 160


def library(name, *makers):
    found = c.CDLL(name)
    for maker in makers:
        getattr(found, maker).restype = c.c_void_p
    return found


def at(array):
    return array.ctypes.data_as(c.c_void_p)


def resampled(sound, count):
    return np.fft.irfft(np.fft.rfft(sound)[:min(count, len(sound)) // 2], count) * count / len(sound)


def by_frames(sound, rate, codec_rate, work, frame_samples=None):
    """work() changes each frame in place, as 16-bit samples at the codec's rate. A frame usually has 20 ms."""
    sound = np.r_[sound, np.zeros(-len(sound) % rate)]
    samples = resampled(sound, len(sound) * codec_rate // rate).clip(-1, 1)
    frames = (samples * 32767).astype("<i2").reshape(-1, frame_samples or codec_rate // 50)
    for frame in frames:
        work(frame)
    return resampled(frames.ravel() / 32767, len(sound))


def losses(share, seed=1):
    """In runs of 1.5 frames on average."""
    rng, gone = np.random.default_rng(seed), False
    while True:
        yield (gone := rng.random() < (1 / 3 if gone else share / 1.5))


def amr(sound, kbits, loss=0.01, rate=8000):
    """AMR-NB with its silence detector on, as in a mobile network: what it takes for noise is not sent."""
    lib = library("libopencore-amrnb.so.0", "Encoder_Interface_init", "Decoder_Interface_init")
    coder, decoder = c.c_void_p(lib.Encoder_Interface_init(1)), c.c_void_p(lib.Decoder_Interface_init())
    mode, packet, lost = [4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2, 12.2].index(kbits), np.zeros(64, "u1"), losses(loss)

    def work(frame):
        lib.Encoder_Interface_Encode(coder, mode, at(frame), at(packet), 0)
        packet[0] = 0x7C if next(lost) else packet[0]  # the frame type "no data"
        lib.Decoder_Interface_Decode(decoder, at(packet), at(frame), 0)
    return by_frames(sound, rate, 8000, work)


def amr_wb(sound, kbits, loss=0.01, rate=8000):
    """The "HD voice" of mobile networks, also with its silence detector on."""
    coding, decoding = library("libvo-amrwbenc.so.0", "E_IF_init"), library("libopencore-amrwb.so.0", "D_IF_init")
    coder, decoder = c.c_void_p(coding.E_IF_init()), c.c_void_p(decoding.D_IF_init())
    mode = [6.6, 8.85, 12.65, 14.25, 15.85, 18.25, 19.85, 23.05, 23.85].index(kbits)
    packet, lost = np.zeros(128, "u1"), losses(loss)

    def work(frame):
        coding.E_IF_encode(coder, mode, at(frame), at(packet), 1)
        packet[0] = 0x74 if next(lost) else packet[0]  # the frame type "speech lost"
        decoding.D_IF_decode(decoder, at(packet), at(frame), 0)
    return by_frames(sound, rate, 16000, work)


def opus(sound, kbits, loss=0.02, rate=8000):
    """At 48 kHz and in its voice setting, as browsers and messengers run it."""
    lib = library("libopus.so.0", "opus_encoder_create", "opus_decoder_create")
    coder = c.c_void_p(lib.opus_encoder_create(48000, 1, 2048, None))
    decoder = c.c_void_p(lib.opus_decoder_create(48000, 1, None))
    lib.opus_encoder_ctl(coder, 4002, kbits * 1000)
    packet, lost = np.zeros(1500, "u1"), losses(loss)

    def work(frame):
        size = lib.opus_encode(coder, at(frame), len(frame), at(packet), len(packet))
        lib.opus_decode(decoder, *((None, 0) if next(lost) else (at(packet), size)), at(frame), len(frame), 0)
    return by_frames(sound, rate, 48000, work)


def codec2(sound, bits, loss=0.01, rate=8000):
    """The vocoder of M17 and FreeDV. As in a radio, the frame before is played again in place of a lost one."""
    lib = library("libcodec2.so", "codec2_create")
    mode = {3200: 0, 2400: 1, 1600: 2, 1300: 4}[bits]
    coder, decoder = c.c_void_p(lib.codec2_create(mode)), c.c_void_p(lib.codec2_create(mode))
    packet, received, lost = np.zeros(8, "u1"), np.zeros(8, "u1"), losses(loss)

    def work(frame):
        lib.codec2_encode(coder, at(packet), at(frame))
        received[:] = received if next(lost) else packet
        lib.codec2_decode(decoder, at(frame), at(received))
    return by_frames(sound, rate, 8000, work, lib.codec2_samples_per_frame(coder))


def suppressed(sound, rate=8000):
    """Speex's noise suppressor, which is on by default, after three seconds of a quiet room."""
    lib = library("libspeexdsp.so.1", "speex_preprocess_state_init")
    state, sound = c.c_void_p(lib.speex_preprocess_state_init(320, 16000)), np.r_[np.zeros(3 * rate), sound]
    sound = sound + np.random.default_rng(1).normal(0, 0.002, len(sound))
    return by_frames(sound, rate, 16000, lambda frame: lib.speex_preprocess_run(state, at(frame)))[3 * rate:]


def meeting(sound, rate):
    """A calling app: the neural suppressor GTCRN, Opus, and a far end with a little noise of its own."""
    rng = np.random.default_rng(1)
    sound = np.r_[np.zeros(rate), sound, np.zeros(rate)]
    sound = resampled(sound + rng.normal(0, 0.002, len(sound)), len(sound) * 16000 // rate)
    cleaned = subprocess.run(["node", ROOT / "tests/peers/gtcrn.js", ROOT / "build/gtcrn"], check=True,
                             input=(sound.clip(-1, 1) * 32767).astype("<i2").tobytes(), capture_output=True).stdout
    heard = opus(np.frombuffer(cleaned, "<i2") / 32767, 24, rate=16000)[16000:]
    return resampled(heard + rng.normal(0, 0.001, len(heard)), len(heard) * rate // 16000)


PATHS = {
    "Opus at 24 kbit/s, noise suppressor": lambda sound, rate=8000: opus(suppressed(sound, rate), 24, rate=rate),
    "AMR at 12.2 kbit/s, noise suppressor": lambda sound, rate=8000: amr(suppressed(sound, rate), 12.2, rate=rate),
    "AMR-WB at 12.65 kbit/s": lambda sound, rate=8000: amr_wb(sound, 12.65, rate=rate),
    "AMR at 5.9 kbit/s": lambda sound, rate=8000: amr(sound, 5.9, 0.02, rate=rate),
}
