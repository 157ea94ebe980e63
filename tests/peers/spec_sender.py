"""Makes the sound of `any` by docs/any-format.md alone, with no clipping, taper or tilt."""
import zlib
from functools import reduce
from operator import xor

import numpy as np


class Random:
    def __init__(self, seed):
        self.state = seed

    def value(self):
        z = self.state = (self.state + 0x9E3779B97F4A7C15) % 2 ** 64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2 ** 64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2 ** 64
        return z ^ z >> 31

    def below(self, n):
        return (self.value() >> 32) * n >> 32


def golden(n):
    return n * 0x9E3779B9 % 2 ** 32


def point(bits, count=2):
    s = [1 - 2 * (bits >> i & 1) for i in range(4)]
    return complex(s[0], s[1]) / 2 ** 0.5 if count == 2 else complex(s[0] * (2 - s[2]), s[1] * (2 - s[3])) / 10 ** 0.5


def unused(value, used, modulus):
    while value in used:
        value = (value + 1) % modulus
    used.add(value)
    return value


def rotated(column, shift):
    return (column * 0x10001 >> shift) & 0xFFFF


def columns_of(segment):
    data = segment + zlib.crc32(segment).to_bytes(4, "little")
    columns = [int.from_bytes(data[i:i + 2], "little") for i in range(0, len(data), 2)]
    d = len(columns)
    parities = d // 36 + 4
    for p in range(parities):
        offsets, shifts, total = Random(d + parities), Random((p + 1) << 32), columns[-1] if p else 0
        for first in range(0, d, parities):
            had = set()
            for _ in range(3):
                column = first + (p + unused(offsets.below(parities), had, parities)) % parities
                total ^= rotated(columns[column], shifts.below(16)) if column < d else 0
        columns.append(total)
    return columns


def row(columns, n):
    c, random, had = len(columns), Random(n), set()
    x = (golden(n) >> 22) - 12 - 8000 // (c + 40)
    degree = [1, 2, 3, 4, 6, 10, 24][sum(x >= edge for edge in (0, 503, 633, 783, 868, 948))]
    return reduce(xor, (rotated(columns[unused(random.below(c), had, c)], random.below(16))
                        for _ in range(min(degree, c // 2))))


def coded_header(*fields):
    plain = int("".join(f"{value:0{width}b}" for value, width in fields), 2).to_bytes(11, "big")
    random = Random(crc := zlib.crc32(bytes([2]) + plain) % 2 ** 24)
    text = "".join(f"{byte ^ random.below(256):08b}" for byte in plain) + f"{crc:024b}" + "0" * 8
    registers = [int(text[max(i - 8, 0):i + 1], 2) for i in range(120)]
    return [bin(register & taps).count("1") % 2 for register in registers for taps in (0o765, 0o671, 0o513, 0o473)]


def sketch_of(picture, scale):
    """Gives the value of a slot."""
    small = np.array(picture.convert("YCbCr").resize((64, 64)), float) - 128
    n = np.arange(64)
    dct = np.cos(np.pi * np.outer(n, 2 * n + 1) / 128) * np.sqrt(np.where(n, 2, 1) / 64)[:, None]
    order = sorted(range(4096), key=lambda i: ((i % 64 * picture.height) ** 2 + (i // 64 * picture.width) ** 2, i))
    weights = [(dct @ small[..., plane] @ dct.T).ravel()[order] for plane in range(3)]

    def value(m):
        plane = max(m % 6 - 3, 0) if picture.mode == "RGB" else 0
        rank = (min(600 + m // 4, 2400) * (golden(m) >> 16) ** 2 >> 32) // (4 if plane else 1)
        gain = (1 + rank ** 0.5) ** 1.15 / (16 * 2 ** (scale / 6)) / (0.4 if plane else 1)
        return np.clip(weights[plane][rank] * gain, -4, 4)
    return value


def burst(index, header, length, segments, sketch, first_row=0):
    """Of version 2, or with a header of 576 bits and a first row, of version 3."""
    step, place = (293, index) if len(header) == 480 else (359, index % 256)
    cells, taken, header_cells = np.zeros(1480, complex), set(), []
    for r in range(26):
        random = Random(65536 + r)
        carrier, a = 2 + 4 * r + r * r // 16 + random.below(4), random.below(4)
        run = [148 * ([1, 6, 3, 1, 6, 4, 2, 5][r % 8] + i) + carrier for i in range(-1, 4)]
        cells[run[:4]] = [point(bits) for bits in (Random(131072 + index).value() >> 12 + 2 * r, a,
                                                   a ^ 3 * random.below(2), a ^ 3)]
        taken.update(run)
        header_cells.append(run[4])
    random = Random(index)
    u, symbols = random.below(148), [0, 9, 1, 8, 4, 0, 9, 2, 7, 5, 0, 9, 3, 6]
    header_cells += [unused(148 * symbols[n % 14] + (u + 148 * n // 70) % 148, taken, 1480) for n in range(70)]
    sketch_cells = [unused(148 * (n % 10) + 10 + random.below(81), taken, 1480) for n in range(64)]
    scrambler = [random.below(16) for _ in range(1480)]
    for n, cell in enumerate(header_cells):
        bits = sum(header[(211 * index + 2 * n + j) % len(header) * step % len(header)] << j for j in (0, 1))
        cells[cell] = point(bits ^ scrambler[cell])
    for n, cell in enumerate(sketch_cells):
        signs, slot = point(scrambler[cell]), 128 * place + 2 * n
        cells[cell] = complex(signs.real * sketch(slot), signs.imag * sketch(slot + 1))
    b, data = 4 if place < 4 + 32 * length // 4864 else 2, [0] * 1216
    for r in range(76 * b):
        n, segment = divmod(first_row + 304 * index + r, len(segments))
        word = row(segments[segment], n)
        for lane in range(16):
            cell, bit = divmod((16 * r + lane) * 1549 % (1216 * b), b)
            data[cell] |= (word >> lane & 1) << bit
    for bits, cell in zip(data, sorted(set(range(1480)) - taken)):
        cells[cell] = point(bits ^ scrambler[cell], b)
    bodies = np.fft.ifft(np.pad(cells.reshape(10, 148), ((0, 0), (15, 221)))).real * 5
    return np.r_[np.hstack([bodies[:, -32:], bodies]).ravel(), np.zeros(832)]


def send(message, picture, bits, indices, scale=42):
    """An exact message of that picture, which is grey or RGB."""
    length, count = len(message), -(-len(message) // 12288)
    segments = [columns_of(message[length * s // count:length * (s + 1) // count]) for s in range(count)]
    header = coded_header((int.from_bytes(message[:4], "big") % 2 ** 22, 22), (max(indices), 14), (length, 18),
                          (picture.width - 1, 11), (picture.height - 1, 11), (picture.mode == "RGB", 1),
                          (bits - 1, 3), (scale, 6), (0, 1), (0, 1))
    sketch = sketch_of(picture, scale)
    return np.concatenate([burst(index, header, length, segments, sketch) for index in indices])
