"""Makes the sound of `vocoder` by docs/vocoder-format.md alone. The code is that of spec_sender.py."""
import runpy
import zlib
from pathlib import Path

import numpy as np

ANY = runpy.run_path(str(Path(__file__).with_name("spec_sender.py")))
Random = ANY["Random"]

PERIOD, STEP, STEPS, STEP_BITS = 3136, 200, 12, 23
SOUNDING = 13 * STEP


def warped(hz):
    return np.log(1 + hz / 1200)


def syllable(bits):
    """`bits` has a row for each step. The sound has 8000 samples a second, and an RMS of about 1."""
    signs = 1 - 2 * np.asarray(bits, "f4")
    cells = np.c_[signs[:, 0:20:2] * (2 + signs[:, 1:20:2]) / 5 ** 0.5,
                  signs[:, 20] * (4 + signs[:, 21] * (2 + signs[:, 22])) / 21 ** 0.5]
    knots = np.arange(0, SOUNDING + 1, 20)
    x = np.clip(knots / STEP - 1, 0, STEPS - 1)
    step = np.minimum(x.astype(int), STEPS - 2)
    now = cells[step] + np.sin(np.pi / 2 * (x - step))[:, None] ** 2 * (cells[step + 1] - cells[step])
    u = knots[:, None] / SOUNDING - 0.5
    pitch = 200 * (1 - 0.12 * u) * np.exp(0.06 * now[:, [10]])
    harmonics = np.arange(1, 23)
    hz = pitch * harmonics
    formants = ((550 - 100 * u, 8, 130), (1450 + 300 * u, 8, 160), (2500, 5.6, 220))
    size = np.prod([1 + height / (1 + ((hz - middle) / width) ** 2) for middle, height, width in formants], 0) ** 0.4
    size *= np.minimum(500 / hz, 1) * np.clip((3900 - hz) / 200, 0, 1) * np.where(harmonics == 1, 2.5, 1)
    along = np.clip((warped(hz) - warped(450)) / (warped(3700) - warped(450)), 0, 1).astype("f4")
    size *= 10 ** (2.6 * sum(now[:, [k]] * np.sin(np.pi * (k + 1) * along) for k in range(9)) / 20)
    size *= 10 ** ((2 * now[:, [9]] - 3 * u) / 20) / np.sqrt(np.sum(size ** 2, 1, keepdims=True) / 2)

    n = np.arange(SOUNDING)
    between = (n % 20 / 20).astype("f4")[:, None]
    sizes = size[n // 20].astype("f4") * (1 - between) + size[n // 20 + 1].astype("f4") * between
    cycles = (np.cumsum(np.interp(n, knots, pitch[:, 0])) / 8000 % 1).astype("f4")
    sound = np.sum(sizes * np.cos(2 * np.pi * np.outer(cycles, harmonics.astype("f4"))), 1)
    edges = np.sin(np.pi / 2 * np.minimum(np.minimum(n, SOUNDING - n) / 150, 1)) ** 2
    return np.r_[sound * edges, np.zeros(PERIOD - SOUNDING)]


def coded_header(size, crc_bits, *fields):
    """`size` is in bytes, and a field is its value and its width."""
    plain = int("".join(f"{value:0{width}b}" for value, width in fields).ljust(8 * size - 8 * (crc_bits // 8), "0"), 2)
    plain = plain.to_bytes(size - crc_bits // 8, "big")
    random = Random(crc := zlib.crc32(bytes([4]) + plain) % 2 ** crc_bits)
    text = "".join(f"{byte ^ random.below(256):08b}" for byte in plain)[:8 * size - crc_bits]
    text += f"{crc:0{crc_bits}b}" + "0" * 8
    registers = [int(text[max(i - 8, 0):i + 1], 2) for i in range(len(text))]
    return [bin(register & taps).count("1") % 2 for register in registers for taps in (0o765, 0o671, 0o513, 0o473)]


def bits_of(index, header, columns):
    steps = len(header) // 4
    turns = [(24 * index + n) % len(header) for n in range(24)]
    slots = [0] * 12 + [header[4 * (55 * turn % steps) + turn // steps] for turn in turns]
    for row in range(15):
        word = ANY["row"](columns, 3 * 2 ** 29 + 15 * index + row)
        slots += [word >> lane & 1 for lane in range(16)]
    random, bits = Random((index + 1) << 32), np.zeros(STEPS * STEP_BITS, int)
    words = [random.value() for _ in range(5)]
    for n, bit in enumerate(slots):
        bits[101 * n % 276] = bit ^ (words[n // 64] >> n % 64 & 1)
    return bits.reshape(STEPS, STEP_BITS)


def send(parcel, indices, brief=True, version=4):
    """A lone parcel of at most 12,288 bytes, one way."""
    shared = (1, 2), (0, 1), (zlib.crc32(parcel) % 2 ** 20, 20), (max(indices), 16)
    if brief:
        header = coded_header(8, 15, *shared, (len(parcel), 10))
    else:
        header = coded_header(16, 18, (version, 4), *shared, (len(parcel), 21), (0, 6), (0, 6), (0, 1), (0, 33))
    columns = ANY["columns_of"](parcel)
    return 0.1 * np.concatenate([syllable(bits_of(index, header, columns)) for index in indices])
