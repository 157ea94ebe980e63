"""Photographs of pages, made from nothing, and Tesseract to read what arrives of them."""
import re
from collections import Counter

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from kit import scene, shell

WORDS = "water bridge road north school clinic fuel blankets open closed tonight family street repair radio".split()
WIDTH, HEIGHT = 1650, 2340
PENCIL_BOX = (0.1, 0.76, 0.9, 0.95)  # as shares of the page
LABEL_BOX = (1700, 1300, 2500, 1800)  # in pixels
LABEL = ["Amoxicillin 250 mg in 5 ml", "Give 7 ml every 8 hours", "for 10 days with food", "Batch 680359 Lot 4861",
         "Expires 08 2031", "Call 0163 896 5380"]


def printed_page(points=11, seed=1):
    """A4, with lines of print and under them a loop of light pencil. Gives the page and its words."""
    rng = np.random.default_rng(seed)
    page = Image.new("L", (WIDTH, HEIGHT), 255)
    pen, font = ImageDraw.Draw(page), ImageFont.truetype("DejaVuSans.ttf", round(points * WIDTH / 595))
    lines = [" ".join(str(rng.integers(10, 9999)) if rng.random() < 0.3 else rng.choice(WORDS) for _ in range(8))
             for _ in range(20)]
    for number, line in enumerate(lines):
        pen.text((150, 160 + 78 * number), line, 30, font)
    along = np.linspace(0, 1, 2000)
    loops = np.c_[260 + 1100 * along + 45 * np.cos(90 * along), 2000 + 70 * np.sin(90 * along)]
    pen.line(loops.ravel().tolist(), 185, 3)
    return page, " ".join(lines).split()


def on_table(page, corners, rng):
    """The page's corners go to those places, clockwise, on grained wood."""
    rows = []
    for (x, y), (u, v) in zip(corners, [(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)]):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y, u], [0, 0, 0, x, y, 1, -v * x, -v * y, v]]
    rows, size = np.array(rows, float), (2100, 2800)
    how = size, Image.PERSPECTIVE, np.linalg.solve(rows[:, :8], rows[:, 8]), Image.BICUBIC
    wood = Image.fromarray(rng.normal(95, 10, (400, 12)).astype("u1")).resize(size, Image.BICUBIC)
    return Image.composite(page.transform(*how), wood, Image.new("L", page.size, 255).transform(*how))


def photograph(page, path, degrees=0, corners=None, hard_shadow=False):
    """Soft, noisy, and with the shadow of the phone over a corner, or a sharp one over the foot."""
    rng = np.random.default_rng(1)
    page = on_table(page, corners, rng) if corners else page.rotate(degrees, Image.BICUBIC, fillcolor=255)
    y, x = np.mgrid[0:1:page.height * 1j, 0:1:page.width * 1j]
    shadow = 1 / (1 + np.exp((0.55 - y) * 600 if hard_shadow else (1.3 - x - y) * 25))
    seen = np.array(page.filter(ImageFilter.GaussianBlur(1)), float) * (0.9 - 0.2 * x * y) * (1 - 0.45 * shadow)
    Image.fromarray((seen + rng.normal(0, 3, seen.shape)).clip(0, 255).astype("u1")).save(path, quality=90)


def shelf_with_label(path):
    """A busy picture of 12 megapixels, of which a medicine label is a thirtieth. Gives the label's words."""
    clutter = np.random.default_rng(1).integers(0, 256, (60, 80, 3), np.uint8)
    shelf = Image.blend(scene(4000, 3000), Image.fromarray(clutter).resize((4000, 3000), Image.NEAREST), 0.3)
    pen, font = ImageDraw.Draw(shelf), ImageFont.truetype("DejaVuSans.ttf", 40)
    pen.rectangle(LABEL_BOX, (235, 232, 220))
    pen.multiline_text((LABEL_BOX[0] + 60, LABEL_BOX[1] + 50), "\n".join(LABEL), (30, 30, 40), font, spacing=30)
    shelf.save(path, quality=90)
    return " ".join(LABEL).split()


def share_read(path, words):
    page = Image.open(path).convert("L")
    page.resize((2000, 2000 * page.height // page.width), Image.LANCZOS).save("read.png")
    found = Counter(re.findall(r"\w+", shell("OMP_THREAD_LIMIT=1 tesseract read.png - --psm 6").decode()))
    return sum((found & Counter(words)).values()) / len(words)


def ink_within(path, box):
    page = Image.open(path).convert("L")
    return 1 - np.mean(page.crop([round(share * side) for share, side in zip(box, page.size * 2)])) / 255
