"""Reads a parcel and its page by docs/item-format.md alone. The arithmetic decoder is that of spec_decoder.py."""
import runpy
import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np

Answers = runpy.run_path(str(Path(__file__).with_name("spec_decoder.py")))["Answers"]
ORDERS = [(4, 1), (10, 4), (16, 8), (24, 8), (40, 8)]
NEIGHBOURS = sorted(((up, across) for up in range(6) for across in range(-5, 6) if up or across < 0),
                    key=lambda place: (place[0] ** 2 + place[1] ** 2, *place))[:40]


def read(parcel):
    """Gives its type, its details by their tags, and its body."""
    details, at = {}, 1
    while parcel[at]:
        size = int.from_bytes(parcel[at + 1:at + 3], "big")
        details[parcel[at]] = parcel[at + 3:at + 3 + size]
        at += 3 + size
    body = parcel[at + 1:]
    return parcel[0] % 128, details, zlib.decompress(body, -15) if parcel[0] >= 128 else body


def page(body):
    """True is black."""
    width, height = (side + 1 for side in divmod(int.from_bytes(body[:3], "big"), 4096)[:2])
    answers, counts = Answers(body[3:]), defaultdict(lambda: [0, 0])
    ink = [[0] * (width + 10) for _ in range(height + 5)]
    for y in range(5, height + 5):
        for x in range(5, width + 5):
            around = int("".join(str(ink[y - up][x + across]) for up, across in NEIGHBOURS), 2)
            slots = [counts[pixels, (around >> 40 - pixels) * 0x9E3779B97F4A7C15 % 2 ** 64 >> 46]
                     for pixels, _ in ORDERS]
            chance = 32768
            for (white, black), (_, prior) in zip(slots, ORDERS):
                chance = (65536 * black + prior * chance) // (white + black + prior)
            ink[y][x] = bit = int(answers.outward(min(max(chance, 1), 65535)))
            for slot in slots:
                slot[bit] += 1
                if slot[bit] == 60000:
                    slot[:] = slot[0] // 2, slot[1] // 2
    return np.array(ink, bool)[5:, 5:-5]
