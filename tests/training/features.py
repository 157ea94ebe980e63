"""What the networks of the mode vocoder are given. line/spoken/features.c does the same, and explains it."""
import numpy as np

WINDOW, BANDS, PITCHES = 192, 20, 21
STEP, STEPS = 200, 12
HOP, HOPS_BEFORE, FINDER_HOPS = 64, 8, 54
FRAMES_AROUND = 3
LOWEST_LEVEL = -6

HZ = np.arange(129)[:, None] * 8000 / 256
MIDDLES = 1500 * (4800 / 1500) ** np.linspace(0, 1, BANDS) - 1200
TRIANGLES = np.maximum(0, 1 - abs(HZ - MIDDLES) / np.maximum(200, 0.06 * (MIDDLES + 1200))).astype("f4")
COMB_WEIGHTS = np.sin(np.pi * np.clip((HZ - 100) / 2000, 0, 1)) ** 2
COMBS = (COMB_WEIGHTS * np.cos(2 * np.pi * HZ / (200 * np.exp(0.02 * (np.arange(PITCHES) - 10))))).astype("f4")


def frames(sound, middles):
    """For each time: the level of each band, the pitch, and the voicing."""
    window = np.sin(np.pi * (np.arange(WINDOW) + 0.5) / WINDOW) ** 2
    pieces = sound[middles[..., None] + np.arange(WINDOW) - WINDOW // 2] * window
    power = (abs(np.fft.rfft(pieces, 256)) ** 2 + 1e-12).astype("f4")
    roots = np.sqrt(np.sqrt(power))
    matches = roots @ COMBS / (roots @ COMB_WEIGHTS.astype("f4"))
    best = 1 + matches[..., 1:-1].argmax(-1)[..., None]
    before, peak, after = (np.take_along_axis(matches, best + n, -1) for n in (-1, 0, 1))
    pitch = best - 10 + np.clip((after - before) / 2 / np.maximum(2 * peak - before - after, 1e-6), -1, 1)
    return np.concatenate([np.log(power @ TRIANGLES), 0.3 * pitch, 8 * peak], -1).astype("f4")


def finder_inputs(sound, starts):
    """For syllables that would start at those hops."""
    heard = frames(sound, np.arange(2, len(sound) // HOP - 2) * HOP)
    levels = heard[:, :BANDS]
    change = np.minimum(abs(levels - np.roll(levels, 1, 0)), 2).mean(1)
    traces = np.c_[levels.mean(1), 3 * change, heard[:, BANDS:]]
    inputs = traces[starts[:, None] - 2 - HOPS_BEFORE + np.arange(FINDER_HOPS)]
    inputs[..., 0] = np.maximum(inputs[..., 0] - inputs[..., 0].max(1, keepdims=True), LOWEST_LEVEL)
    return inputs.reshape(len(starts), -1).astype("f4")


def reader_inputs(sound, starts, neighbours):
    """For each step of the syllables that start at those samples. Each has so many others to show the path."""
    count = len(starts)
    heard = frames(sound, starts[:, None] + STEP + STEP // 2 * np.arange(-FRAMES_AROUND, 2 * STEPS + FRAMES_AROUND - 1))
    levels = heard[..., :BANDS]
    inner = levels[:, FRAMES_AROUND:-FRAMES_AROUND]
    levels -= inner.mean((1, 2), keepdims=True)
    own = np.c_[inner.mean(1), inner.std(1)]
    path = np.array([own[np.arange(n - neighbours[n], n + 1) % count].mean(0) for n in range(count)])
    levels[:] = np.maximum(levels - path[:, None, :BANDS], LOWEST_LEVEL)
    path[:, BANDS:] *= 3
    return np.concatenate([
        np.stack([heard[:, 2 * step:][:, :2 * FRAMES_AROUND + 1].reshape(count, -1) for step in range(STEPS)], 1),
        np.broadcast_to(path[:, None], (count, STEPS, 2 * BANDS)),
        np.broadcast_to(3 * np.eye(STEPS, STEPS + 2, dtype="f4"), (count, STEPS, STEPS + 2)),
    ], -1).reshape(count * STEPS, -1)
