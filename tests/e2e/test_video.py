"""Composite video, measured against the standards, and with hacktv and ffmpeg as the cameras."""
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from kit import (PROGRAM, classic_picture, levels, psnr, read_sound, refusal, run, scene, shell, write_levels,
                 write_sound)

RATE = 13.5e6


def volts(path):
    return np.fromfile(path, "<i2") / 32767


def pulses(signal, rate, level):
    """Starts and widths in microseconds, at a level."""
    low = np.r_[0, signal, 0] - level
    at = np.flatnonzero((low[:-1] < 0) != (low[1:] < 0))
    times = (at - 1 + low[at] / (low[at] - low[at + 1])) / rate * 1e6
    return times[::2], times[1::2] - times[::2]


# ITU-R BT.470: width and tolerance of line, equalising and broad pulses, with how many a frame has.
@pytest.mark.parametrize("rate", [2.5e6, 13.5e6, 17734475])
@pytest.mark.parametrize("standard, frame_us, sync, white, kinds", [
    ("pal", 40000, -0.3, 0.7, [(4.7, 0.2, 610), (2.35, 0.1, 20), (27.3, 0.1, 10)]),
    ("ntsc", 33366.67, -0.286, 0.714, [(4.7, 0.1, 507), (2.3, 0.1, 24), (27.1, 0.1, 12)]),
    ("original", 19968, -0.3, 0.7, [(5, 0.05, 309), (59, 0.05, 3)])])
def test_pulses_and_levels(standard, frame_us, sync, white, kinds, rate):
    write_levels("white.pgm", np.full((128, 128), 63))
    run("monitor", "white.pgm", "--standard", standard, "--rate", rate, "--frames", 3, "-o", "out.s16")
    signal = volts("out.s16")
    assert len(signal) / rate * 1e6 == pytest.approx(3 * frame_us, abs=0.5)
    assert (signal.min(), signal.max()) == pytest.approx((sync, white), abs=0.002)
    starts, widths = pulses(signal, rate, sync / 2)
    widths = widths[(starts > frame_us - 1) & (starts < 2 * frame_us - 1)]
    assert [np.sum(abs(widths - width) <= off) for width, off, _ in kinds] == [count for *_, count in kinds]
    assert len(widths) == sum(count for *_, count in kinds)


def test_original_puts_each_pixel_where_the_hardware_did():
    want = classic_picture()
    run("monitor", "sent.pgm", "--standard", "original", "--rate", 2500000, "--frames", 1, "-o", "out.wav")
    lines = read_sound("out.wav").reshape(312, 160)
    assert (np.round(lines[16:144, 28:156] * 90) == want).all() and lines[:16].max() == lines[144:].max() == 0


@pytest.mark.parametrize("rate, frames", [(2500000, 1), (2600000, 2), (4000000, 2), (13500000, 1), (28636363, 2)])
@pytest.mark.parametrize("window", ["original", "whole"])
def test_original_comes_back_exactly(rate, frames, window):
    want = write_levels("sent.pgm", np.random.default_rng(rate).integers(0, 64, (128, 128)))
    run("monitor", "sent.pgm", "--standard", "original", "--rate", rate, "--frames", frames, "-o", "out.wav")
    run("capture", "out.wav", "--window", window, "-o", "got.pgm")
    assert (levels("got.pgm") == want).all()


@pytest.fixture(scope="module", params=[pytest.param(name, marks=pytest.mark.xdist_group(name))
                                        for name in ("pal", "ntsc")])
def camera(request, tmp_path_factory):
    """The tests of each standard go to one worker, so that hacktv runs once for them."""
    folder = tmp_path_factory.mktemp("camera")
    scene(768, 576).save(folder / "scene.png")
    data = shell(f"ffmpeg -loop 1 -i scene.png -t 1 -r 25 -c:v ffv1 -pix_fmt yuv444p scene.mkv; hacktv -m "
                 f"{request.param} -s 13500000 -o - -t int16 --noaudio scene.mkv | head -c 6000000", cwd=folder)
    return np.frombuffer(data, "<i2")[1000001:] / 32767


def jittered(signal):
    lines = np.random.default_rng(1).normal(0, 1.5, len(signal) // 864 + 2)
    at = np.arange(len(signal))
    return np.interp(at + np.interp(at, np.arange(len(lines)) * 864, lines) + 40 * np.sin(at / 40000), at, signal)


@pytest.mark.parametrize("name, damage", [
    ("clean.s16", lambda v: v * 32767),
    ("inverted.s16", lambda v: 5000 - 9000 * v),
    ("hum.u16", lambda v: 30000 + 15000 * (v + 0.2 * np.sin(np.arange(len(v)) * 2 * np.pi * 60 / RATE))),
    ("noise.u8", lambda v: 90 + 100 * (v + np.random.default_rng(1).normal(0, 0.06, len(v)))),
    ("fast.s8", lambda v: 100 * np.interp(np.arange(0, len(v), 1.01), np.arange(len(v)), v)),
    ("slow.s16", lambda v: 20000 * np.interp(np.arange(0, len(v), 0.99), np.arange(len(v)), v)),
    ("tape.s16", lambda v: 20000 * jittered(v))])
def test_hacktv_as_the_camera(camera, name, damage):
    damage(camera).round().astype({"s16": "<i2", "u16": "<u2", "s8": "i1", "u8": "u1"}[name.split(".")[1]]).tofile(name)
    run("capture", name, "--fit", "stretch", "-o", "got.pgm")
    assert psnr(levels("got.pgm"), np.array(scene(768, 576).convert("L").resize((128, 128))) * (63 / 255)) > 29


def test_the_subcarrier_is_taken_out(camera):
    write_sound("camera.wav", camera, rate=int(RATE))
    run("capture", "camera.wav", "--size", "512x512", "--bits", 8, "--fit", "stretch", "-o", "got.bmp")
    got = Image.open("got.bmp")
    assert got.mode == "L" and psnr(got, scene(768, 576).convert("L").resize((512, 512)), 255) > 29


@pytest.mark.parametrize("standard, rows", [("pal", 576), ("ntsc", 480)])
@pytest.mark.parametrize("start", [0, 100000, 400000])
def test_fields_are_woven_in_their_order(standard, rows, start):
    want = np.repeat(np.random.default_rng(1).integers(0, 256, (rows, 1), np.uint8), 64, 1)
    Image.fromarray(want).save("rows.png")
    run("monitor", "rows.png", "--standard", standard, "--fit", "stretch", "--frames", 3, "-o", "out.s16")
    run("capture", "-", "--size", f"64x{rows}", "--fit", "stretch", "-o", "got.png",
        input=Path("out.s16").read_bytes()[2 * start:])
    assert abs(np.array(Image.open("got.png"), int) - want)[1:-1, 4:-4].max() <= 1


def test_no_sync_suggests_the_rate():
    run("monitor", "testcard", "--frames", 3, "-o", "out.s16")
    assert "out.s16: no video sync" in (message := refusal("capture", "out.s16", "--rate", 8e6, "-o", "x.png"))
    assert "--rate" in message and "no video sync" in refusal("capture", "/dev/zero", "-o", "x.png")


@pytest.mark.parametrize("layout", ["yuv420p", "yuvj422p", "yuv444p", "gray", "yuv420p10le", "yuv411p"])
def test_yuv4mpeg_from_ffmpeg(layout):
    scene(321, 241).save("a1.png")
    scene(321, 241, 2).save("a2.png")
    size = "-s 320x240" if "10" in layout else ""
    film = f"ffmpeg -r 1 -i a%d.png {size} -pix_fmt {layout} -strict -1 -f yuv4mpegpipe - | {PROGRAM}"
    shell(f"{film} send - --skip 1 -o call.wav; {film} capture - --colour --size 321x241 --fit stretch -o first.png")
    run("receive", "call.wav", "-o", "got.pgm")
    run("capture", "a2.png", "-o", "want.pgm")
    assert psnr(levels("got.pgm"), levels("want.pgm")) > 40
    assert layout == "gray" or psnr(Image.open("first.png"), scene(321, 241), 255) > 33


def test_the_whole_chain_and_a_monitor_that_paints():
    want = classic_picture()
    shell(f"{PROGRAM} monitor sent.pgm --standard original -o - | {PROGRAM} send - --window original -o - | "
          f"{PROGRAM} line - -o heard.wav --preset phone --snr 14")
    watch = f"{PROGRAM} receive heard.wav --monitor - --standard original --video-rate 2.5e6 | {PROGRAM} capture -"
    shell(f"{watch} --rate 2.5e6 --skip 28 -o half.pgm; {watch} --rate 2.5e6 --skip 55.71 -o whole.pgm")
    half = levels("half.pgm")
    assert (half[:60] == want[:60]).all() and not half[66:].any() and (levels("whole.pgm") == want).all()


@pytest.mark.parametrize("line", ["100", "field"])
def test_scope(line):
    run("monitor", "testcard", "--scope", "scope.svg", "--scope-line", line)
    root = ElementTree.parse("scope.svg").getroot()
    assert {"volts", "microseconds", "-0.2"} <= set(root.itertext()) and root[-1].get("d").count("L") > 864


@pytest.mark.parametrize("standard", ["pal", "original"])
def test_a_television_shows_what_the_signal_holds(standard):
    run("monitor", "testcard", "--standard", standard, "--frames", 2, "-o", "video.s16")
    run("monitor", "testcard", "--standard", standard, "-o", "set.png")
    run("capture", "video.s16", "--size", "640x480", "--bits", 8, "--fit", "stretch", "-o", "digitized.png")
    assert Image.open("set.png").size == (640, 480) and np.std(Image.open("set.png")) > 30
    assert standard == "original" or psnr(Image.open("set.png"), Image.open("digitized.png"), 255) > 25


def test_the_picture_is_seen_being_painted():
    run("send", "testcard", "--mode", "robot8bw", "-o", "call.wav")
    run("receive", "call.wav", "--monitor", "set.y4m", "-o", "got.png")
    frames = np.frombuffer(shell("ffmpeg -i set.y4m -r 1 -f rawvideo -pix_fmt gray -"), np.uint8).reshape(-1, 480, 640)
    painted = (frames.max(axis=2) > 60).sum(axis=1)
    assert painted[0] == 0 and 100 < painted[len(painted) // 2] < 380 and painted[-1] > 440
