"""Draws the scene that the README shows: it has large shapes, windows, leaves, ripples and print of three sizes."""
import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

WIDTH, HEIGHT, QUAY = 1920, 1440, 1000
WALLS = [(190, 70, 55), (228, 180, 80), (80, 125, 160), (232, 222, 200), (105, 145, 105), (215, 130, 75)]
SHOPS = ["BAKERY", "POST", "RADIO CLUB", "FISH", "CHEMIST", "CAFE"]
BOARD = ["FERRY", "07:40  11:15  16:50", "No sailing on 25 December"]


def texture(rng, across, down):
    return np.array(Image.fromarray(rng.normal(size=(down, across)).astype(np.float32))
                    .resize((WIDTH, HEIGHT), Image.BICUBIC))


def write(pen, place, words, size, colour):
    pen.text(place, words, colour, ImageFont.truetype("DejaVuSans-Bold.ttf", size), anchor="mm")


def sky_and_hill(rng):
    y = np.arange(HEIGHT)[:, None, None]
    sky = np.array([95, 145, 210]) + y / 700 * np.array([110, 75, 25])
    cloud = np.clip(sum(texture(rng, 5 * n, 8 * n) / n for n in (1, 2, 4, 8)) / 2, 0, 1)[..., None]
    ridge = 400 + 50 * sum(texture(rng, 4 * n, 1) / n for n in (1, 2, 4, 8))[..., None]
    leaves = sum(texture(rng, 20 * n, 15 * n) for n in (1, 3, 9))[..., None]
    return np.where(y > ridge, np.array([75, 110, 75]) * (1 + leaves / 11), sky + (248 - sky) * cloud)


def draw_house(pen, rng, left, wall, shop):
    top = int(rng.integers(500, 620))
    pen.rectangle((left, top, left + 316, QUAY), wall)
    pen.polygon([(left - 6, top), (left + 158, top - 120), (left + 322, top)], (105, 60, 50))
    for y in range(top + 30, QUAY - 230, 105):
        for x in range(left + 30, left + 280, 96):
            pen.rectangle((x, y, x + 62, y + 78), (245, 243, 235))
            for dx, dy in ((5, 5), (33, 5), (5, 41), (33, 41)):
                dark = int(rng.integers(20, 50))
                pen.rectangle((x + dx, y + dy, x + dx + 24, y + dy + 32), (dark, dark + 15, dark + 30))
    pen.rectangle((left + 16, QUAY - 165, left + 300, QUAY - 115), (40, 45, 55))
    write(pen, (left + 158, QUAY - 140), shop, 34, (245, 235, 200))
    pen.rectangle((left + 30, QUAY - 100, left + 190, QUAY - 25), (55, 75, 90))
    pen.rectangle((left + 220, QUAY - 100, left + 280, QUAY), (85, 55, 40))


def with_water(rng, land):
    rows = np.arange(HEIGHT)[:, None]
    ripples = texture(rng, 30, 200)
    mirrored = land[np.clip(2 * QUAY - rows + 14 * ripples, 0, QUAY).astype(int), np.arange(WIDTH)]
    water = 0.4 * mirrored + np.array([20, 48, 62]) + 5 * ripples[..., None]
    return np.where(rows[..., None] > QUAY + 30, water, land)


def as_picture(levels):
    return Image.fromarray(np.clip(levels, 0, 255).astype(np.uint8))


def harbour():
    rng = np.random.default_rng(1991)
    pen = ImageDraw.Draw(land := as_picture(sky_and_hill(rng)))
    for n, (wall, shop) in enumerate(zip(WALLS, SHOPS)):
        draw_house(pen, rng, 2 + 320 * n, wall, shop)
    pen.rectangle((0, QUAY, WIDTH, QUAY + 30), (115, 110, 100))
    pen = ImageDraw.Draw(scene := as_picture(with_water(rng, np.array(land))))
    pen.rectangle((1510, 1300, 1540, HEIGHT), (80, 60, 45))
    pen.rectangle((1230, 1070, 1820, 1330), (242, 238, 225), (30, 60, 110), 10)
    for line, y, size in zip(BOARD, (1140, 1225, 1285), (84, 46, 30)):
        write(pen, (1525, y), line, size, (30, 60, 110))
    lit = np.array(scene) * (1 + sum(texture(rng, 12 * n, 9 * n) for n in (1, 5, 25))[..., None] / 60)
    return as_picture(lit).filter(ImageFilter.GaussianBlur(1)).resize((1280, 960), Image.LANCZOS)
