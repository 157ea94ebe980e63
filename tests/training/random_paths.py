"""Paths drawn at random, for the networks of the mode vocoder to learn from. Sound has 8000 samples a second.

The codecs are the distribution's own. Loudspeakers, rooms, microphones and neural noise suppressors are models, drawn
more widely than real ones vary, so that what is learnt holds for others.
"""
import subprocess
from functools import partial

import numpy as np

import calls

RATE = 8000


def convolved(sound, response):
    size = 1 << (len(sound) + len(response)).bit_length()
    return np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(response, size))[:len(sound)]


def coloured(sound, rng, depth_db):
    """A minimum-phase filter with a low cut, a high cut, a tilt and some bumps."""
    hz = np.fft.rfftfreq(512, 1 / RATE) + 1
    db = -10 * np.log10(1 + (rng.uniform(50, 200 + 70 * depth_db) / hz) ** rng.choice([4, 8]))
    db -= 10 * np.log10(1 + (hz / rng.uniform(2700, 5000)) ** rng.choice([4, 8, 24]))
    db += rng.normal(0, depth_db / 2) * np.log2(np.maximum(hz, 300) / 1000)
    db += np.interp(hz, np.linspace(0, 4000, 14), rng.normal(0, depth_db / 2, 14))
    cepstrum = np.fft.irfft(np.maximum(db, -60) / 8.686) * np.r_[1, np.full(255, 2), np.zeros(256)]
    return convolved(sound, np.fft.irfft(np.exp(np.fft.rfft(cepstrum))))


def in_room(sound, rng):
    """The direct sound, some early echoes, and a tail that dies away."""
    decay_s, t = rng.uniform(0.1, 0.6), np.arange(RATE // 2) / RATE
    response = rng.normal(size=len(t)) * 10 ** (-3 * t / decay_s) * (t > 0.002)
    response *= 10 ** (rng.uniform(-22, -3) / 20) / np.linalg.norm(response)
    response[rng.integers(3, 80, 4)] += rng.normal(0, 0.2, 4)
    response[0] = 1
    return convolved(sound, response)


def at_level(sound, rms):
    return sound * rms / (np.sqrt(np.mean(sound ** 2)) + 1e-9)


def noisy(sound, rng, snr_db):
    noise = coloured(rng.normal(size=len(sound)), rng, 4)
    return sound + at_level(noise, np.sqrt(np.mean(sound ** 2)) * 10 ** (-snr_db / 20))


def masked(sound, rng):
    """As a neural noise suppressor or codec does, it gives each part of the spectrum a gain that keeps changing, and
    turns down most what is weak already."""
    window, count = np.sin(np.pi * (np.arange(160) + 0.5) / 160), len(sound) // 80 - 1
    places = 80 * np.arange(count)[:, None] + np.arange(160)
    spectra = np.fft.rfft(sound[places] * window)

    def smooth(size, knots):
        spread = np.maximum(0, 1 - abs(np.linspace(0, knots - 1, size)[:, None] - np.arange(knots)))
        return spread / np.linalg.norm(spread, axis=1, keepdims=True)
    bands, moments = rng.integers(6, 24), int(count / rng.uniform(1.5, 8))
    field = smooth(count, moments) @ rng.normal(size=(moments, bands)) @ smooth(81, bands).T
    db = field * rng.uniform(0, 4) * np.linspace(rng.uniform(0.3, 1), 1.3, 81)
    power = abs(spectra) ** 2
    gains = 10 ** (db / 20) * power / (power + power.mean() * 10 ** rng.uniform(-4, -1.3))
    out = np.zeros(len(sound))
    np.add.at(out, places, np.fft.irfft(spectra * gains) * window)
    return out


def through_sox(sound, kind):
    raw = ["-t", "f32", "-r", str(RATE), "-c", "1", "-"]
    coded = subprocess.run(["sox", "-V1", "-R", *raw, "-t", kind, "-"], input=sound.astype("<f4").tobytes(),
                           capture_output=True, check=True).stdout
    plain = subprocess.run(["sox", "-V1", "-R", "-t", kind, "-", *raw], input=coded, capture_output=True, check=True)
    return np.frombuffer(plain.stdout, "<f4").astype(float)


# Each has its share of the paths.
CODECS = [
    (5, partial(calls.codec2, bits=3200)), (2, partial(calls.codec2, bits=2400)), (3, partial(calls.codec2, bits=1600)),
    (1, partial(calls.codec2, bits=1300)), (3, partial(calls.amr, kbits=4.75)), (1, partial(calls.amr, kbits=12.2)),
    (3, partial(calls.opus, kbits=6)), (1, partial(calls.opus, kbits=9)), (2, partial(calls.opus, kbits=24)),
    (1, lambda sound, loss: through_sox(sound, "lpc10")), (1, lambda sound, loss: through_sox(sound, "gsm")),
    (3, lambda sound, loss: sound),
]


def random_path(sound, rng):
    """It delays the sound by up to a tenth of a second."""
    count = len(sound)
    sound = np.r_[np.zeros(rng.integers(320)), sound]
    if rng.random() < 0.3:
        sound = in_room(coloured(np.tanh(at_level(sound, rng.uniform(0.05, 0.4))), rng, 5), rng)
    sound = noisy(sound, rng, rng.uniform(3, 25) if rng.random() < 0.15 else rng.uniform(25, 50))
    if rng.random() < 0.35:
        sound = masked(sound, rng)
    if rng.random() < 0.6:
        sound = coloured(sound, rng, 1.5)
    shares = np.array([share for share, _ in CODECS])
    codec = CODECS[rng.choice(len(CODECS), p=shares / shares.sum())][1]
    sound = codec(at_level(sound, rng.uniform(0.03, 0.1)).clip(-1, 1), loss=rng.choice([0, 0.01, 0.02, 0.04]))
    if rng.random() < 0.12:
        sound = in_room(coloured(sound, rng, 5), rng)
    return np.resize(noisy(sound, rng, rng.uniform(25, 55)), count)
