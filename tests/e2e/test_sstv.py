"""SSTV from the command line, against a sender written from the published timings."""
import numpy as np
import pytest
from PIL import Image

from kit import psnr, read_sound, reports, run, scene, write_sound

# Seconds of picture, as the tables of other programs give them.
SECONDS = {"martin1": 114.290, "martin2": 58.060, "scottie1": 109.633, "scottie2": 71.098, "scottiedx": 268.886,
           "robot36": 36, "robot72": 72, "robot8bw": 8.04, "robot24bw": 24, "pd50": 49.684, "pd90": 89.989,
           "pd120": 126.103, "pd160": 160.883, "pd180": 187.052, "pd240": 248, "pd290": 288.682, "sc2-120": 121.736,
           "sc2-180": 182.022}


def scan(levels, ms):
    return [(1500 + float(level) * 800 / 255, ms / len(levels)) for level in levels]


def sound_of(code, tones, drift=lambda t: 0 * t, bend=0):
    bits = [code >> n & 1 for n in range(7)]
    header = [(1900, 300), (1200, 10), (1900, 300), (1200, 30),
              *[(1300 - 200 * bit, 30) for bit in bits + [sum(bits) % 2]], (1200, 30)]
    hz, ms = np.array(header + tones).T
    t = np.arange(int(ms.sum() * 8)) / 8000
    cycles = np.interp(t + bend * t * (t[-1] - t), np.r_[0, np.cumsum(ms)] / 1000, np.r_[0, np.cumsum(hz * ms)] / 1000)
    return 0.2 * np.sin(2 * np.pi * (cycles + np.cumsum(drift(t)) / 8000))


def pd120(picture):
    y, b, r = np.array(picture.convert("YCbCr"), float).transpose(2, 0, 1)
    return [tone for n in range(0, 496, 2) for tone in [(1200, 20), (1500, 2.08)]
            + scan(np.r_[y[n], (r[n] + r[n + 1]) / 2, (b[n] + b[n + 1]) / 2, y[n + 1]], 486.4)]


def robot36(picture, marks):
    y, b, r = np.array(picture.convert("YCbCr"), float).transpose(2, 0, 1)
    return [tone for n in range(240) for tone in [(1200, 9), (1500, 3), *scan(y[n], 88), (marks[n % 2], 4.5),
                                                  (1900, 1.5), *scan((r, b)[n % 2][n], 44)]]


def heard(sound, status=0):
    write_sound("in.wav", sound + np.random.default_rng(1).normal(0, 0.004, len(sound)))
    return [(report, np.array(Image.open(report["file"]))) for report in reports("receive", "in.wav", status=status)]


def test_each_mode_takes_its_published_time():
    for mode, seconds in SECONDS.items():
        assert len(run("send", "testcard", "--mode", mode, "--raw", "-o", "-").stdout) / 16000 == pytest.approx(
            seconds + 0.94, abs=0.002), mode


def test_a_pass_of_the_space_station():
    picture = scene(640, 496)
    (report, got), = heard(sound_of(95, pd120(picture), lambda t: -150 * np.tanh((t - 60) / 40), bend=2e-7))
    assert report["mode"] == "pd120" and psnr(got, picture, 255) > 32


@pytest.mark.parametrize("marks", [(1500, 2300), (2300, 1500)])
def test_robot36_with_either_marks(marks):
    (_, got), = heard(sound_of(8, robot36(scene(320, 240), marks)))
    assert psnr(got, scene(320, 240), 255) > 29


def test_robot8_at_900_lines_a_minute_and_scottie_with_short_scans():
    grey, colour = np.array(scene(160, 120).convert("L")), np.array(scene(320, 256))
    (_, got), = heard(sound_of(2, [tone for row in grey for tone in [(1200, 6.967), *scan(row, 59.7)]]))
    assert psnr(got, grey, 255) > 30
    (_, got), = heard(sound_of(56, [tone for row in colour for channel in (1, 2, 0) for tone in [(1200, 9)] * (
        channel == 0) + [(1500, 1.5), *scan(row[:, channel], 86.564), (1500, 1.5)]]))
    assert psnr(got, colour, 255) > 33


@pytest.mark.parametrize("late", [12, 12.15])
def test_a_recording_that_starts_or_stops_half_way(late):
    want = np.array(scene(320, 240))
    sound = sound_of(8, robot36(scene(320, 240), (1500, 2300)))
    (report, got), = heard(np.r_[sound[int(late * 8000):], np.zeros(8000)], status=4)
    assert psnr(got[80:], want[80:], 255) > 29 and not got[:70].any() and report["lost_pixels"] > 20000
    (report, got), = heard(np.r_[sound[:int(late * 8000)], np.zeros(200000)], status=4)
    assert psnr(got[:70], want[:70], 255) > 29 and not got[78:].any()


def test_a_restart_in_step_with_the_broken_picture():
    sound = sound_of(8, robot36(scene(320, 240), (1500, 2300)))
    (first, _), (second, got) = heard(np.r_[sound[:120000], sound], status=4)
    assert not first["complete"] and second["complete"] and psnr(got, scene(320, 240), 255) > 29


def test_one_recording_with_every_kind_and_one_cut_off_by_the_next():
    parts = []
    for mode, share in (("robot8bw", 1), ("classic", 1), ("robot24bw", 0.5), ("robot24bw", 1), ("phone", 1),
                        ("martin2", 0.3), ("robot8bw", 1), ("robot8bw", 1)):
        run("send", "testcard", "--mode", mode, "-o", "one.wav")
        parts.append((mode, share == 1, read_sound("one.wav")[:int(share * len(read_sound("one.wav")))]))
    found = heard(np.concatenate([sound for _, _, sound in parts]), status=4)
    assert [(report["mode"], report["complete"]) for report, _ in found] == [part[:2] for part in parts]
