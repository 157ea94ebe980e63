"""Makes the sound of `voice` by docs/voice-format.md alone. The code and the sketch are those of spec_sender.py."""
import runpy
import zlib
from pathlib import Path

import numpy as np

ANY = runpy.run_path(str(Path(__file__).with_name("spec_sender.py")))
Random, point = ANY["Random"], ANY["point"]

PITCHES = [214, 198, 226, 206, 192, 218, 202, 230, 210, 194, 222, 200,
           216, 228, 196, 208, 224, 190, 212, 204, 220, 195, 227, 205]
GLIDES = [40, -40, 90, -90, 40, -40, 90, -90, -40, 90, 40, -90, 90, -40, -90, 40, -90, -40, -90, 40, 90, 40, 40, 90]
VOWELS = "01 36 24 50 71 43 62 17 05 26 34 70 15 64 23 51 47 02 61 37 45 10 76 20".split()
FORMANTS = np.array([[730, 1090, 2440], [530, 1840, 2480], [390, 1990, 2550], [570, 840, 2410],
                     [660, 1720, 2410], [440, 1020, 2240], [640, 1190, 2390], [490, 1350, 1690]])


def coded_header(*fields):
    plain = int("".join(f"{value:0{width}b}" for value, width in fields) + "000", 2).to_bytes(15, "big")
    random = Random(crc := zlib.crc32(bytes([3]) + plain) % 2 ** 19)
    text = "".join(f"{byte ^ random.below(256):08b}" for byte in plain)[:117] + f"{crc:019b}" + "0" * 8
    registers = [int(text[max(i - 8, 0):i + 1], 2) for i in range(144)]
    return [bin(register & taps).count("1") % 2 for register in registers for taps in (0o765, 0o671, 0o513, 0o473)]


def cells_of(index, header, length, segments, sketch, first_spare=2 ** 31):
    """By tick, and by harmonic less 1. With no sketch, it is a size of a photograph."""
    note, cells = index % 24, np.zeros((45, 29), complex)
    cells[:, :2] = 1
    places = [(n + 7 * note) * 173 % 450 for n in range(84)]
    special = [(place // 10, 2 + place % 10) for place in places]
    upper = [((45 * n // 4 + 3 * i + note) % 45, i) for i in range(12, 29) for n in range(4)]
    signs, random = Random(note + 1), Random((index + 1) << 32)
    scrambler = np.reshape([random.below(16) for _ in range(45 * 29)], (45, 29))
    for cell in special[:28] + upper:
        cells[cell] = point(signs.below(4))
    for n, cell in enumerate(special[28:52]):
        turns = [(48 * note + 2 * n + j) % 576 for j in (0, 1)]
        cells[cell] = point(sum(header[4 * (55 * p % 144) + p // 144] << j for j, p in enumerate(turns)))
    for n, cell in enumerate(special[52:58]):
        cells[cell] = point(Random(index).value() >> 52 + 2 * n)
    b = 4 if index % 960 < 6 + 8 * length // 660 else 2
    spare_rows = (divmod(first_spare + 265 * index + r, len(segments)) for r in range(26 * b // 16))
    spare = sum(ANY["row"](segments[segment], n) << 16 * r for r, (n, segment) in enumerate(spare_rows))
    for n, cell in enumerate(special[58:]):
        sign, slot = point(scrambler[cell]), 52 * (index % 960) + 2 * n
        if sketch:
            value = complex(sketch(slot), sketch(slot + 1))
        else:
            value = np.sqrt(2) * point((spare >> b * n) % 16, b) if n < 24 else 1 + 1j
        cells[cell] = complex(sign.real * value.real, sign.imag * value.imag)
    rows = (divmod(265 * index + r, len(segments)) for r in range(1063 * b // 16))
    bits = sum(ANY["row"](segments[segment], n) << 16 * r for r, (n, segment) in enumerate(rows))
    data = [(tick, i) for i in range(2, 29) for tick in range(45) if (tick, i) not in special + upper]
    for n, cell in enumerate(data):
        cells[cell] = point((bits >> b * n) % 16 ^ scrambler[cell], b)
    return cells


def syllable(index, *content):
    note, harmonics = index % 24, np.arange(1, 30)
    glide, seconds = GLIDES[note], 46 * 1.4 / PITCHES[note]
    first = PITCHES[note] - glide * seconds / 2
    t = np.arange(6656) / 16000
    theta, sound = first * t + glide * t ** 2 / 2, np.zeros(6656)
    start, end = (FORMANTS[int(vowel)] for vowel in VOWELS[note])
    for j, cells in enumerate(cells_of(index, *content)):
        hz = harmonics * np.sqrt(first ** 2 + 2 * glide * 1.4 * (j + 1))
        away = (hz[:, None] - (start + (end - start) * j / 44)) / [130, 160, 220]
        size = np.prod(1 + np.array([8, 8, 5.6]) / (1 + away ** 2), 1) ** 0.85 * np.maximum(hz / 500, 1) ** -0.83
        size *= np.sqrt(1.12 / np.sum(size[2:] ** 2))
        size[:2] = np.sqrt(0.58)
        x = theta / 1.4 - j - 1
        near = abs(x) < 1
        tones = np.exp(2j * np.pi * np.outer(theta[near], harmonics)) @ (size * cells)
        sound[near] += np.cos(np.pi * x[near] / 2) ** 2 * tones.real
    return sound + np.random.default_rng(index).normal(0, 10 ** (-37 / 20), 6656)


def part(message, picture, indices, version=3, role=0, scale=42):
    """What the bursts of a part need, for an exact message of that picture, which is grey or RGB with 8 bits."""
    length, count = len(message), -(-len(message) // 12288)
    segments = [ANY["columns_of"](message[length * s // count:length * (s + 1) // count]) for s in range(count)]
    header = coded_header((version, 4), (0, 2), (0, 2), (int.from_bytes(message[:4], "big") % 2 ** 20, 20),
                          (max(indices), 20), (length, 21), (role, 2), (0, 6), (0, 6), (1, 1), (picture.width - 1, 11),
                          (picture.height - 1, 11), (picture.mode == "RGB", 1), (7, 3), (scale, 6), (0, 1))
    return header, length, segments, ANY["sketch_of"](picture, scale)


def send(message, picture, indices, **how):
    content = part(message, picture, indices, **how)
    return 0.15 * np.concatenate([syllable(index, *content) for index in indices])


def send_size(message, photograph, is_last, indices, first_spare=2 ** 31):
    """One size of a photograph, of at most 12,288 bytes."""
    header = coded_header((3, 4), (0, 2), (0, 2), (int.from_bytes(message[:4], "big") % 2 ** 20, 20),
                          (max(indices), 20), (len(message), 21), (0, 2), (0, 6), (0, 6), (0, 1), (0, 8),
                          (is_last, 1), (photograph, 24))
    content = header, len(message), [ANY["columns_of"](message)], None, first_spare
    return 0.15 * np.concatenate([syllable(index, *content) for index in indices])


def send_hiss(message, picture, indices, upper=False, **how):
    """At 16,000 samples a second."""
    content = part(message, picture, indices, **how)

    def band(first_row, shift_hz):
        narrow = np.concatenate([ANY["burst"](index, *content, first_row) for index in indices])
        analytic = 4 * np.fft.ifft(np.fft.fft(narrow)[:len(narrow) // 2], 2 * len(narrow))
        return (analytic * np.exp(2j * np.pi * shift_hz * np.arange(len(analytic)) / 16000)).real
    return band(2 ** 29, 0) + (band(2 ** 30, 3250) if upper else 0)
