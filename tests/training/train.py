"""Trains the two networks of the mode vocoder, and writes them as C. `make networks` runs it.

    train.py OUT.c

All that they learn from is made here: syllables with random bits, and some other sounds, through random paths.
"""
import multiprocessing
import subprocess
import sys
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[1] / folder) for folder in ("e2e", "peers")]
import numpy as np  # noqa: E402

import features  # noqa: E402
import kit  # noqa: E402
import network  # noqa: E402
import spec_vocoder_sender as sender  # noqa: E402
from random_paths import random_path  # noqa: E402

CLIPS, OTHER_CLIPS, HELD_OUT_CLIPS = 4000, 900, 200
CLIP_SAMPLES, SYLLABLES, LEAD = 64000, 18, 3000
READER_LAYERS, READER_EPOCHS = (128, 96), 80
FINDER_LAYERS, FINDER_EPOCHS = (24, 16), 30
TIMING_ERROR = 11  # in samples RMS; the finder has from 3 on a clean path to 33 across a room


def delay_of(sent, heard):
    """In samples, from the correlation of the levels of their bands."""
    def levels(sound):
        heard = features.frames(sound, np.arange(200, len(sound) - 200, features.HOP))[:, :features.BANDS]
        heard = np.maximum(heard, np.percentile(heard, 75, 0) - 3)
        return np.fft.rfft(heard - heard.mean(0), 2 * len(heard), 0)
    likeness = np.roll(np.fft.irfft(np.sum(levels(heard) * levels(sent).conj(), 1)), 4)[:34]
    best = 1 + likeness[1:-1].argmax()
    before, peak, after = likeness[best - 1:best + 2]
    return features.HOP * (best - 4 + (after - before) / 2 / (2 * peak - before - after))


def finder_lessons(heard, starts, rng):
    """Hops at, near and far from the starts. Each is to be taken for a start as far as it is near one."""
    spreads = np.tile([0.5, 0.5, 1, 2, 4], len(starts))
    near = np.repeat(starts, 5) / features.HOP + rng.normal(size=len(spreads)) * spreads
    hops = np.r_[np.round(near).astype(int), rng.integers(12, len(heard) // features.HOP - 52, 110)]
    away = abs(features.HOP * hops[:, None] - np.r_[starts, -1e6]).min(1, keepdims=True)
    return features.finder_inputs(heard, hops), np.exp(-(away / 50) ** 2 / 2).astype("f4")


def spoken_clip(seed):
    """Gives lessons for the finder, and for the reader."""
    rng = np.random.default_rng(seed)
    bits = rng.integers(2, size=(SYLLABLES, sender.STEPS, sender.STEP_BITS))
    sent = np.concatenate([np.zeros(LEAD), *map(sender.syllable, bits)])
    sent = np.r_[sent, np.zeros(CLIP_SAMPLES - len(sent))]
    heard = random_path(sent, rng)
    starts = LEAD + delay_of(sent, heard) + sender.PERIOD * np.arange(SYLLABLES)
    found = np.round(starts + rng.normal(0, TIMING_ERROR, SYLLABLES)).astype(int)
    inputs = features.reader_inputs(heard, found, rng.integers(3, 16, SYLLABLES))
    return finder_lessons(heard, starts, rng), (inputs, (bits == 0).reshape(-1, sender.STEP_BITS).astype("f4"))


def other_sound(rng):
    """Noise, synthetic speech in some language and voice, or the sound of another mode."""
    if rng.random() < 0.25:
        return rng.normal(size=CLIP_SAMPLES) * np.repeat(10 ** rng.normal(0, rng.choice([0, 0, 1]), 16), 4000)
    if rng.random() < 0.7:
        words = " ".join(str(number) for number in rng.integers(10 ** rng.integers(1, 5), size=40))
        voice = f"{rng.choice(['en', 'de', 'es', 'fi', 'fr', 'it', 'pl'])}+{rng.choice(['f2', 'f3', 'f4', 'm3'])}"
        making = f"espeak-ng --stdout -v {voice} -p {rng.integers(30, 90)} -s {rng.integers(120, 240)} '{words}'"
    else:
        making = f"{kit.PROGRAM} send testcard --quiet --mode {rng.choice(['voice', 'voice', 'any', 'robot36'])} -o -"
    raw = kit.shell(f"{making} | sox -V1 -R -t wav - -t f32 -r 8000 -")
    return np.resize(np.frombuffer(raw, "<f4"), CLIP_SAMPLES).astype(float)


def other_clip(seed):
    rng = np.random.default_rng(seed)
    return finder_lessons(random_path(other_sound(rng), rng), np.zeros(0), rng)


def joined(lessons):
    return [np.concatenate(arrays) for arrays in zip(*lessons)]


def as_c(name, layers):
    """Each neuron's weights are whole numbers up to 127, with a scale of their own."""
    text, rows = "", ""
    for n, (weights, biases) in enumerate(layers):
        scales = abs(weights).max(0) / 127 + 1e-12
        numbers = ", ".join(map(str, np.round(weights / scales).astype(int).T.ravel()))
        neurons = ", ".join(f"{{{scale:.4e}F, {bias:.4e}F}}" for scale, bias in zip(scales, biases))
        text += f"static const int8_t {name}_weights_{n}[] = {{{numbers}}};\n\n"
        text += f"static const stored_neuron {name}_neurons_{n}[] = {{{neurons}}};\n\n"
        rows += f"{{{len(weights)}, {len(biases)}, {name}_weights_{n}, {name}_neurons_{n}}},"
    return text + f"const stored_network spoken_{name}_network = {{{{{rows}}}}};\n\n"


def write(path, finder, reader):
    Path(path).write_text("/* Written by tests/training/train.py. `make networks` makes it again. */\n"
                          '#include "line/spoken/weights.h"\n\n' + as_c("finder", finder) + as_c("reader", reader))
    subprocess.run(["clang-format", "-i", path], check=True)


def main():
    with multiprocessing.Pool() as pool:
        finding, reading = zip(*pool.map(spoken_clip, range(CLIPS + HELD_OUT_CLIPS)))
        others = pool.map(other_clip, range(10 ** 6, 10 ** 6 + OTHER_CLIPS))
    rng = np.random.default_rng(1)
    finder = network.train(*joined([*finding[:CLIPS], *others]), FINDER_LAYERS, FINDER_EPOCHS, rng)
    reader = network.train(*joined(reading[:CLIPS]), READER_LAYERS, READER_EPOCHS, rng)
    inputs, zeros = joined(reading[CLIPS:])
    bits = network.information(network.run(reader, inputs)[-1], zeros).sum(1).mean() * sender.STEPS
    print(f"On paths that it has not learnt from, a syllable brings {bits:.0f} bits.")
    write(sys.argv[1], finder, reader)


if __name__ == "__main__":
    main()
