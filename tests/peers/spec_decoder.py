"""Decodes clean 8000 Hz sound of the fast modes, from sample 0, by docs/format.md and docs/coding.md alone."""
import zlib
from collections import defaultdict, namedtuple
from itertools import accumulate, count
from operator import mul

import numpy as np

Mode = namedtuple("Mode", "number name size guard first carriers axis_bits stretch step rate least most")
MODES = [Mode(0, "cable", 128, 10, -48, 97, 5, 0.25, 16, 845, 4, 10),
         Mode(1, "phone", 256, 20, -97, 195, 4, 0.30, 24, 625, 4, 8),
         Mode(2, "noisy", 256, 16, -97, 195, 2, 0.10, 20, 680, 5, 10),
         Mode(3, "room", 640, 80, -240, 481, 2, 0.20, 16, 420, 4, 8),
         Mode(4, "mobile", 512, 40, -192, 148, 2, 0.20, 12, 460, 4, 8),
         Mode(5, "weak", 512, 20, -194, 389, 1, 0, 16, 340, 6, 12)]
Packet = namedtuple("Packet", "mode version kind call to_come id length index body")
Message = namedtuple("Message", "packets caption preview bits levels av1")
GF_POWERS = list(accumulate(range(254), lambda x, _: x << 1 ^ 0x11D * (x >> 7), initial=1))


def random(seed):
    """The top 32 bits of each value, so below(n) is next(values) * n >> 32."""
    for step in count(1):
        z = (seed + step * 0x9E3779B97F4A7C15) % 2 ** 64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2 ** 64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2 ** 64
        yield (z ^ z >> 31) >> 32


def known_cells(mode, d, t):
    return np.array([0 if t and (k + 7 * t) % mode.step else
                     (-1) ** (next(random(mode.number << 32 | d << 24 | t << 16 | k)) >> 31)
                     for k in range(mode.carriers)])


def cells(baseband, mode, t):
    start = 2 * (t * (mode.size + mode.guard) + mode.guard)
    return np.fft.fft(baseband[start:start + 2 * mode.size], 2 * mode.size)[mode.first + np.arange(mode.carriers)]


def likeness(heard, known):
    return np.sum(heard * known).real / (np.linalg.norm(heard * known) * np.linalg.norm(known) + 1e-9)


def demodulate(baseband):
    """The first frame's mode, its length in samples, and the log odds that each slot is 0."""
    mode = max(MODES, key=lambda mode: likeness(cells(baseband, mode, 0), known_cells(mode, 0, 0)))
    heard = np.array([cells(baseband, mode, t) for t in range(1, mode.most + 1)])
    pilots = max((np.array([known_cells(mode, d, t) for t in range(1, d + 1)])
                  for d in range(mode.least, mode.most + 1)), key=lambda known: likeness(heard[:len(known)], known))
    data = heard[:len(pilots)][pilots == 0] * np.sum(pilots ** 2) / np.sum(heard[:len(pilots)] * pilots).real
    i = np.arange(1 << mode.axis_bits)
    u = (2 * i + 1 - len(i)) / (len(i) - 1)
    level = u * (1 + mode.stretch * u ** 2)
    distance = (np.c_[data.real, data.imag].reshape(-1, 1) - level / np.sqrt(2 * np.mean(level ** 2))) ** 2
    ones = [(i ^ i >> 1) >> bit & 1 == 1 for bit in range(mode.axis_bits)]
    odds = np.stack([distance[:, one].min(1) - distance[:, ~one].min(1) for one in ones], 1)
    return mode, 2 * (len(pilots) + 1) * (mode.size + mode.guard), odds.ravel()


def unshuffle(slots):
    values, order, sign = random(len(slots)), [0] * len(slots), []
    for i in range(len(slots)):
        j = next(values) * (i + 1) >> 32
        order[i], order[j] = order[j], i
        sign.append((-1) ** (next(values) >> 31))
    return (slots * sign)[np.argsort(order)]


def ldpc_checks(n, k):
    """For each row, the bits in its checks: an array of edges by lanes."""
    r, values = n - k, random(n << 16 | k)
    rows = [{k + i: 0 for i in (row, row + 1) if 0 < i < r} for row in range(r)]
    rows[0][k], rows[r // 2][k], rows[r - 1][k] = 1, 0, 1
    for column in range(k):
        for _ in range(min(12, r // 2) if column < n // 9 else 3):
            start = next(values) * r >> 32
            row = min((row for row in rows[start:] + rows[:start] if column not in row), key=len)
            cycles = {(other[column] - other[shared] + row[shared]) % 32
                      for other in rows if column in other for shared in other.keys() & row.keys()}
            for _ in range(32):
                row[column] = next(values) >> 27
                if row[column] not in cycles:
                    break
    return [np.array([32 * column + (np.arange(32) + shift) % 32 for column, shift in row.items()]) for row in rows]


def correct(odds, mode):
    """The packet's bytes, by layered min-sum."""
    k = (len(odds) // 32 * mode.rate + 500) // 1000
    rows, said = ldpc_checks(len(odds) // 32, k), defaultdict(int)
    for _ in range(30):
        if not any(((odds[row] < 0).sum(0) % 2).any() for row in rows):
            return np.packbits(odds[:32 * k] < 0).tobytes()
        for i, row in enumerate(rows):
            rest = odds[row] - said[i]
            sign, (least, second) = np.where(rest < 0, -1, 1), np.sort(abs(rest), 0)[:2]
            said[i] = 0.8 * sign * sign.prod(0) * np.where(abs(rest) == least, second, least)
            odds[row] = rest + said[i]
    raise AssertionError("a frame is no code word")


def read_packets(sound):
    analytic = np.fft.ifft(np.fft.rfft(sound, 2 * len(sound)), 2 * len(sound))[:len(sound)]
    baseband = analytic * np.exp(-2j * np.pi * 1850 / 8000 * np.arange(len(sound)))
    while len(baseband):
        mode, samples, slots = demodulate(baseband)
        data, baseband = correct(unshuffle(slots), mode), baseband[samples:]
        assert zlib.crc32(data[:-4]) == int.from_bytes(data[-4:], "big"), "a packet's CRC is wrong"
        head, ends = int.from_bytes(data[:8], "big"), list(accumulate([0, 3, 2, 1, 10, 16, 20, 12]))
        yield Packet(mode.name, *(head % 2 ** (64 - a) >> 64 - b for a, b in zip(ends, ends[1:])), data[8:-4])


def assemble(packets):
    """The message in the data packets. Every packet, spare or not, must then be what the message makes it."""
    message = b"".join({p.index: p.body for p in packets if p.kind == 0}.values())[:packets[0].length]
    for packet in packets:
        assert (packet.version, packet.length, packet.id) == (1, len(message), int.from_bytes(message[2:4], "big"))
        size, (g, r) = len(packet.body), divmod(packet.index, 32)
        body = np.zeros(size, int)
        for i, divisor in [(48 * g + p, (128 + r) ^ p) for p in range(48)] if packet.kind else [(packet.index, 1)]:
            body ^= [byte and GF_POWERS[GF_POWERS.index(byte) - GF_POWERS.index(divisor)]
                     for byte in message[i * size:(i + 1) * size].ljust(size, b"\0")]
        assert body.tolist() == list(packet.body), "a packet's body is wrong"
    return message


def div(a, b):
    return a // b if a >= 0 else -(-a // b)


def keep(x, low, high):
    return low if x < low else high if x > high else x


def fraction(i):
    x, bits = (2 * i + 513) << 6, 0
    for _ in range(8):
        x = x * x >> 15
        x, bits = x >> (x >> 16), 2 * bits + (x >> 16)
    return bits


def lg(x):
    return 256 * (x.bit_length() - 1) + F[x << 9 >> x.bit_length() & 255]


F = [fraction(i) for i in range(256)]
R = [(57344 << 24) // (57344 + (2 * i + 1) ** 2) for i in range(1024)]
A = list(accumulate((((r * r >> 24) ** 2 >> 21) + 1 for r in reversed(R)), initial=0))[::-1]
T = [(a << 30) // A[0] for a in A]
CHANCE = (32768 + np.searchsorted([lg(p) - lg(65536 - p) for p in range(32768, 65535)], range(3841))).tolist()
CORNERS, SIDES = ([tuple(map(int, pair.split(","))) for pair in text.split()] for text in (
    "-1,-1 1,1 1,-1 -1,1 -2,0 0,-2 -2,-2 2,-2 -1,-3 1,-3 -3,-1 3,-1 -3,1 3,1 -1,3 1,3 -4,0 0,-4",
    "-1,0 1,0 0,-1 0,1 -1,-1 1,-1 -2,0 0,-2 -1,-2 1,-2 -2,-1 2,-1 -2,1 2,1 -1,2 1,2 -3,0 0,-3"))


def area(n, centre, width, white):
    if n < 0 or n == white:
        return 0 if n < 0 else 2 ** 31 + white + 1
    d = 64 * n + 32 - centre
    i, part = divmod(abs(d) * (2 ** 21 // width), 65536)
    b = T[i] - ((T[i] - T[i + 1]) * part >> 16) if i < 1024 else 0
    return n + 1 + (b if d < 0 else 2 ** 31 - b)


def sweep(v, matrix, z, times=1):
    for i, row in list(enumerate(matrix[:19].tolist())) * times:
        pull = 16384 * row[19] + 20000 * (z[i] - v[i]) - sum(map(mul, row, v))
        v[i] = keep(v[i] + div(pull, row[i] + 20000), -32768, 32768)


class Answers:
    def __init__(self, data):
        self.low, self.span, self.rest = 0, 2 ** 32 - 1, iter(data[4:])
        self.code = int.from_bytes(data[:4].ljust(4, b"\0"), "big")

    def outward(self, chance):
        t = self.span * chance >> 16
        answer = self.code - self.low <= t
        self.low, self.span = (self.low, t) if answer else (self.low + t + 1, self.span - t - 1)
        while self.low >> 24 == (self.low + self.span) >> 24:
            self.low, self.span, self.code = ((x << 8 | fill) % 2 ** 32 for x, fill in (
                (self.low, 0), (self.span, 255), (self.code, next(self.rest, 0))))
        return answer


class Channel:
    def __init__(self, white, answers):
        self.white, self.answers, self.level, self.error = white, answers, {}, defaultdict(int)
        self.whole, self.samples = np.zeros((2, 20, 20), np.int64), [count(), count()]
        self.W, self.u = [[0] * 19, [0] * 19], [[3000] * 6, [3000] * 6]
        self.weights, self.biases = [[20000, 7000, 0, 6000, 6000] for _ in range(4)], defaultdict(lambda: [0, 0])

    def start_pass(self, s, sides, columns):
        self.s, self.sides, self.w, self.above = s, sides, list(self.W[sides]), np.zeros((columns, 20, 20), np.int64)

    def start_row(self):
        self.left, self.ahead = np.zeros((20, 20), np.int64), self.above.copy()
        for c in reversed(range(len(self.ahead) - 1)):
            self.ahead[c] += self.ahead[c + 1] - (self.ahead[c + 1] >> 2)

    def sample(self, x, y, around, f18):
        """Decodes one level, given its neighbours' places (None if absent), and returns its f19."""
        whole, W, u, c = self.whole[self.sides], self.W[self.sides], self.u[self.sides], x // (2 * self.s)
        first = [self.level[place] for place in around[:4] if place]
        base = 4 * sum(first) // len(first) if first else 2 * self.white
        f = [4 * self.level[place] - base if place else 0 for place in around] + [f18]
        sweep(self.w, self.left + self.ahead[c] + (whole >> 6), W, 2)
        g = [keep(16 * base + (sum(map(mul, v, f)) >> 10), 0, 64 * self.white) for v in (self.w, W, [])]
        e = [self.error[around[i] or around[i % 4] or (0, 0)] for i in range(18)]
        a = [32, sum(v // 4 for v in e[:4]), 3 * e[4] // 8 + 3 * e[5] // 8 + e[6] // 8 + e[7] // 8,
             4 * sum(map(abs, f[:4])), (sum(e[8:]) + e[16] + e[17]) // 12, 2 * abs(g[0] - g[1]) + abs(g[0] - g[2])]
        E = keep(sum(v * part >> 14 for v, part in zip(u, a)), 4, 4096)
        level = self.level[x, y] = self.ask(g, max(E, 24), [(v + base) // 4 for v in f[:8]])
        error = self.error[x, y] = abs(64 * level - g[0])
        q = min(div((error - E) * 256, E + 8), 1024)
        u[:] = [keep(v + div(q * part, 8 * (E + 8)), 0, 16384) for v, part in zip(u, a)]
        gain = 2 ** 18 // (32 + (2 * E + error) // 4)
        h = np.array([keep(div(v * gain, 256), -1023, 1023) for v in f + [4 * level - base]])
        self.above[c] += h[:, None] * h - (self.above[c] >> 2)
        self.left += self.above[c] - (self.left >> 2)
        whole += h[:, None] * h - (whole >> 10)
        if next(self.samples[self.sides]) % 4 == 0:
            sweep(W, whole, [0] * 19)
        return 4 * level - base

    def ask(self, g, spread, n):
        curves = [(g[0], spread), (g[1], spread), (g[2], spread), (g[0], spread // 2), (g[0], 2 * spread)]
        low, high, split, out = 0, self.white, min(g[0] // 64, self.white - 1), 1 if g[0] % 64 < 32 else -1
        stage, stride, size = 0, 1 + spread // 128, keep(div(lg(spread) - 512, 128), 0, 15)
        for asked in count(1):
            areas = [[area(i, *curve, self.white) for i in (low - 1, split, high)] for curve in curves]
            inputs = [keep(out * (lg(top - cut) - lg(cut - bottom)), -3840, 3840) for bottom, cut, top in areas]
            near, far = (split, split + 1)[::out]
            biases = [self.biases[context] for context in enumerate([
                (tuple(out * v >= out * far for v in n), stage, min(size // 3, 3)),
                (*(5 * n[:4].count(v) + n[4:].count(v) for v in (near, far)), stage),
                (split, split == low, split == high - 1, out), (size, self.s > 1, self.sides, stage)])]
            weights = self.weights[stage]
            z = keep(sum(map(mul, weights, inputs)) + 256 * sum(bias for bias, _ in biases) >> 16, -3840, 3840)
            chance = CHANCE[z] if z >= 0 else 65536 - CHANCE[-z]
            outward = self.answers.outward(chance)
            m = 65536 * outward - chance
            weights[:] = [keep(v + div(m * x, 100000), -2 ** 18, 2 ** 18) for v, x in zip(weights, inputs)]
            for bias in biases:
                bias[0] = keep(bias[0] + div(4 * m, bias[1] + 12), -2 ** 20, 2 ** 20)
                bias[1] = min(bias[1] + (abs(m) > 30000), 120)
            low, high = (split + 1, high) if outward == (out > 0) else (low, split)
            if low == high:
                return low
            if stage == 0:
                out, outward = out if outward else -out, True
            if outward and stage < 3:
                stage, stride = min(asked, 2), stride * 2 if asked >= 4 else stride
                split = keep(low + stride - 1 if out > 0 else high - stride, low, high - 1)
            else:
                stage, split = 3, (low + high) // 2


def lossless(data, width, height, depth, white):
    answers, top = Answers(data), (max(width, height) - 1).bit_length()
    channels = [Channel(white, answers) for _ in range(depth)]
    for s, sides in [(1 << top, 1)] + [(1 << i, sides) for i in reversed(range(top)) for sides in (0, 1)]:
        for channel in channels:
            channel.start_pass(s, sides, (width - 1) // (2 * s) + 1)
        for y in range(0, height, s) if sides else range(s, height, 2 * s):
            for channel in channels:
                channel.start_row()
            for x in range(0 if s == 1 << top or sides and y // s % 2 else s, width, 2 * s):
                around, f19 = [], 0
                for i, (dx, dy) in enumerate(SIDES if sides else CORNERS):
                    turn = -s if i < 4 or 8 <= i < 16 else s
                    nx = x + dx * (s if 0 <= x + dx * s < width else turn)
                    ny = y + dy * (s if 0 <= y + dy * s < height else turn)
                    around.append((nx, ny) if 0 <= nx < width and 0 <= ny < height else None)
                for channel in channels:
                    f19 = channel.sample(x, y, around, f19)
    return np.array([[[c.level[x, y] for c in channels] for x in range(width)] for y in range(height)], np.uint8)


def decode(sound):
    packets = list(read_packets(sound))
    message = assemble(packets)
    flags, rest, extras = message[4], message[8 if message[4] & 0x20 else 5:], []
    right, bottom = divmod(int.from_bytes(message[5:8], "big"), 4096) if flags & 0x20 else (127, 127)
    for flag, size in (0x10, 1), (0x08, 2):
        end = size + int.from_bytes(rest[:size], "big") if flags & flag else 0
        extras, rest = extras + [rest[size:end]], rest[end:]
    bits, lossy = (flags & 7) + 1, flags & 0x80
    levels = None if lossy else lossless(rest, right + 1, bottom + 1, 3 if flags & 0x40 else 1, 2 ** bits - 1)
    checksum = zlib.crc32(message[4:] + (b"" if lossy else levels.tobytes()))
    assert checksum == int.from_bytes(message[:4], "big"), "the message's checksum is wrong"
    return Message(packets, extras[0].decode(), extras[1], bits, levels, rest if lossy else None)
