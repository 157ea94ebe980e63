"""SSTV from the command line, against a sender written from the published timings."""
import json

import numpy as np
import pytest
from PIL import Image

from kit import psnr, read_sound, refusal, reports, reports_and_remarks, run, scene, shell, write_sound

# Seconds of picture, as the tables of other programs give them.
SECONDS = {"martin1": 114.290, "martin2": 58.060, "scottie1": 109.633, "scottie2": 71.098, "scottiedx": 268.886,
           "robot36": 36, "robot72": 72, "robot8bw": 8.04, "robot24bw": 24, "pd50": 49.684, "pd90": 89.989,
           "pd120": 126.103, "pd160": 160.883, "pd180": 187.052, "pd240": 248, "pd290": 288.682, "sc2-120": 121.736,
           "sc2-180": 182.022, "sc2-60": 61.544, "martin3": 57.145, "martin4": 29.030, "scottie3": 54.821,
           "scottie4": 35.554, "robot12": 12, "robot12bw": 12, "robot24": 24, "pasokon3": 203.05, "pasokon5": 304.575,
           "pasokon7": 406.1, "mp73": 72.96, "mp115": 115.456, "mp140": 139.52, "mp175": 175.36, "mr73": 73.293,
           "mr90": 90.189, "mr115": 115.277, "mr140": 140.365, "mr175": 175.181, "ml180": 180.197, "ml240": 239.717,
           "ml280": 280.389, "ml320": 320.069}


def scan(levels, ms):
    return [(1500 + float(level) * 800 / 255, ms / len(levels)) for level in levels]


def sound_of(code, tones, drift=lambda t: 0 * t, bend=0, odd=0):
    bits = [code >> n & 1 for n in range(16 if code > 255 else 7)]
    header = [(1900, 300), (1200, 10), (1900, 300), (1200, 30),
              *[(1300 - 200 * bit, 30) for bit in bits + [(sum(bits) + odd) % 2] * (code < 256)], (1200, 30)]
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


def record(sound):
    write_sound("in.wav", sound + np.random.default_rng(1).normal(0, 0.004, len(sound)))


def heard(sound, status=0):
    record(sound)
    return [(report, np.array(Image.open(report["file"]))) for report in reports("receive", "in.wav", status=status)]


@pytest.mark.long
def test_each_mode_takes_its_published_time():
    for mode, seconds in SECONDS.items():
        assert len(run("send", "testcard", "--mode", mode, "--raw", "-o", "-").stdout) / 16000 == pytest.approx(
            seconds + 0.94 + 0.24 * (mode[:2] in ("mp", "mr", "ml")), abs=0.004), mode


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


def shifted(sound, hertz):
    spectrum = np.fft.fft(sound)
    spectrum[len(sound) // 2:] = 0
    return 2 * (np.fft.ifft(spectrum) * np.exp(2j * np.pi * np.cumsum(hertz + 0 * sound) / 8000)).real


def tone(hertz):
    return lambda x, t: x + 0.4 * np.sin(2 * np.pi * hertz * t)


FAULTS = {
    **{f"tone {hertz}": (tone(hertz), "") for hertz in (50, 400, 900, 1700, 2900)},
    "retune": (lambda x, t: shifted(x, 100 * (t > 20)), ""), "steps": (lambda x, t: shifted(x, 25 - t * 10 % 50), ""),
    "low": (lambda x, t: shifted(x, -300), "tuned 300 Hz low"),
    "reversed": (lambda x, t: shifted(x, -3200), "wrong sideband"),
    "clock": (lambda x, t: np.interp(np.arange(0, len(x) * 8, 8 * 1.0068), np.arange(len(x) * 8),
                                     8 * np.fft.irfft(np.fft.rfft(x), len(x) * 8)), "ppm off")}


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("fault", FAULTS)
def test_faults_of_stations_cost_little_and_are_told(fault, header):
    sound = np.r_[sound_of(8, robot36(scene(320, 240), (1500, 2300))), np.zeros(8000)][:300000]
    sound[:7000] *= header
    damage, words = FAULTS[fault]
    record(damage(sound, np.arange(len(sound)) / 8000))
    (report,), said = reports_and_remarks("receive", "in.wav")
    assert report["mode"] == "robot36" and psnr(Image.open(report["file"]), scene(320, 240), 255) > 29
    assert words in said and report["reversed"] == (fault == "reversed")


def test_a_long_fade_and_a_closed_squelch_are_filled_in():
    picture = scene(640, 496)
    sound = sound_of(95, pd120(picture)) + np.random.default_rng(1).normal(0, 0.01, 8000 * 128)[:1016104]
    sound[240000:400000] = np.random.default_rng(2).normal(0, 0.01, 160000)
    sound[700000:724000] = 0
    write_sound("in.wav", sound)
    report, = reports("receive", "in.wav", status=4)
    got = np.array(Image.open(report["file"]))
    assert psnr(got[200:], np.array(picture)[200:], 255) > 30 and 55000 < report["lost_pixels"] < 64000


@pytest.mark.long
@pytest.mark.parametrize("noise", ["pinknoise vol 0.3 sinc 1000-2400", "whitenoise sinc 1100-1300", "brownnoise"])
def test_noise_is_no_picture(noise):
    shell(f"sox -R -n -r 8000 noise.wav synth 200 {noise}")
    assert reports("receive", "noise.wav", status=3) == []


def as_mmsstv(picture):
    y, b, r = np.array(picture.convert("YCbCr"), float).transpose(2, 0, 1)
    return 16 + y * 219 / 255, 128 + (b - 128) * 224 / 255, 128 + (r - 128) * 224 / 255


def identification(callsign):
    letters = [ord(letter) - 32 for letter in callsign]
    symbols = [0x2A, *letters, 1, np.bitwise_xor.reduce(letters)]
    return [(1500, 300), (2100, 100), (1900, 22),
            *[(2100 - 200 * (symbol >> n & 1), 22) for symbol in symbols for n in range(6)], (2100, 100)]


def test_what_mmsstv_sends():
    y, b, r = as_mmsstv(scene(320, 256))
    lines = [tone for n in range(256) for tone in [(1200, 9), (1500, 1)] + [
        tone for row, ms in ((y[n], 138), (r[n], 69), (b[n], 69)) for tone in scan(row, ms) + scan(row[-1:], 0.1)]]
    (report, got), = heard(sound_of(0x4523, lines + identification("HS0AB/1")))
    assert (report["mode"], report["callsign"]) == ("mr73", "HS0AB/1") and psnr(got, scene(320, 256), 255) > 33
    lines = [tone for row in as_mmsstv(scene(160, 120))[0] for tone in [(1200, 6), (1500, 2), *scan(row, 92)]]
    (report, got), = heard(sound_of(6, lines, odd=1))
    assert report["mode"] == "robot12bw" and psnr(got, scene(160, 120).convert("L"), 255) > 33
    write_sound("odd.wav", np.r_[sound_of(68, [(1900, 500)]), np.zeros(16000)])
    assert "the code 68 (0x44)" in refusal("receive", "odd.wav", status=3)


@pytest.mark.parametrize("black, white, taken_as_studio", [(16, 235, True), (0, 255, False), (60, 180, False)])
def test_levels_are_chosen_only_where_the_picture_shows_them(black, white, taken_as_studio):
    ramp = np.linspace(black, white, 320)
    (_, got), = heard(sound_of(10, [(1200, 7), *scan(ramp, 93)] * 240))
    assert psnr(got[100], (ramp - 16) * 255 / 219 if taken_as_studio else ramp, 255) > 36


@pytest.mark.parametrize("words, white_hz", [([], 2237), (["--levels", "full"], 2300)])
def test_what_we_send_has_mmsstvs_levels_and_identification(words, white_hz):
    Image.new("L", (160, 120), 255).save("white.png")
    run("send", "white.png", "--mode", "robot8bw", "--callsign", "hs0ab", *words, "-o", "call.wav")
    sound = read_sound("call.wav")
    assert np.argmax(abs(np.fft.rfft(sound[8410:8880], 8000))) == pytest.approx(white_hz, abs=2)
    at = 7280 + 120 * 536
    for hertz, ms in identification("HS0AB"):
        assert np.argmax(abs(np.fft.rfft(sound[at + 8 * max(ms - 50, 0):at + 8 * ms],
                                         8000))) == pytest.approx(hertz, abs=10)
        at += 8 * ms
    (report, got), = heard(sound)
    assert report["callsign"] == "HS0AB" and got[:, 4:-4].mean() > 252
    assert "callsign" in refusal("send", "testcard", "--callsign", "A B", "--mode", "pd50", status=2)


@pytest.mark.parametrize("mode", ["robot36", "classic"])
def test_a_caption_is_drawn_into_the_picture(mode):
    scene(320, 240).save("photo.png")
    run("send", "photo.png", "--mode", mode, "--caption", "Hello 73", "-o", "call.wav")
    run("receive", "call.wav", "-o", "got.png")
    picture = Image.open("got.png").convert("L")
    large = picture.resize((3 * picture.width, 3 * picture.height), Image.BICUBIC)
    large.point(lambda level: 255 * (level < 190)).save("w.png")
    assert b"HELLO" in shell("OMP_THREAD_LIMIT=1 tesseract w.png - --psm 11")
    assert "'猫' cannot be drawn" in refusal("send", "photo.png", "--mode", mode, "--caption", "猫", "-o", "call.wav",
                                            status=2)


def sstv_sound(mode):
    scene(320, 256 if mode != "robot36" else 240).save("photo.png")
    run("send", "photo.png", "--mode", mode, "--callsign", "N0CALL", "-o", "call.wav")
    return read_sound("call.wav")


def judged(sound, rate=8000):
    """The one report, with the picture's PSNR and what was said of it."""
    sound = np.pad(sound, 8000)
    write_sound("heard.wav", sound + np.random.default_rng(1).normal(0, 0.003, len(sound)), rate=rate)
    done = run("receive", "heard.wav", "-o", "out/", "--json", status=(0, 4))
    report = json.loads(done.stdout)
    assert report["complete"] == (done.returncode == 0)
    return report, psnr(Image.open(report["file"]), Image.open("photo.png"), 255), done.stderr.decode()


@pytest.mark.parametrize("mode, rate, words", [
    ("robot36", 8707, "8.8 % too fast"), ("scottie2", 7350, "8.1 % too slow"),
    ("martin2", 7880, "1.5 % too slow"), ("pd50", 8240, "3.0 % too fast")])
def test_the_speed_is_found_and_told(mode, rate, words):
    sound = sstv_sound(mode)
    _, plain, _ = judged(sound)
    shell(f"sox call.wav played.wav speed {rate / 8000}")
    report, quality, said = judged(read_sound("played.wav"))
    assert report["mode"] == mode and report["complete"] and report["callsign"] == "N0CALL" and quality > plain - 2
    assert words in said and abs(report["shift_hz"]) < 10


@pytest.mark.parametrize("mode", ["robot36", "martin2"])
def test_muted_packets_are_concealed(mode):
    sound = sstv_sound(mode)
    _, plain, _ = judged(sound)
    report, quality, _ = judged(sound * np.repeat(np.random.default_rng(1).random(len(sound)) > 0.03, 60)[:len(sound)])
    assert quality > plain - 4 and 0.02 < report["lost_pixels"] / (report["width"] * report["height"]) < 0.08


@pytest.mark.parametrize("mode, seconds", [("robot36", 3), ("robot36", 0.4), ("scottie2", 11.3)])
def test_a_stall_is_cut_out(mode, seconds):
    """Three seconds are exactly twenty lines of Robot 36, so its pulses cannot tell that from a fade."""
    sound = sstv_sound(mode)
    _, plain, _ = judged(sound)
    gap = np.zeros(int(8000 * seconds))
    report, quality, _ = judged(np.r_[sound[:80000], gap, sound[80000:170000], gap, sound[170000:]])
    assert quality > plain - 2 and report["lost_pixels"] <= 2 * 320 and abs(report["start_seconds"] - 1.9) < 0.9


def test_a_room_is_equalised_and_a_poor_picture_is_called_poor():
    sound, rng = sstv_sound("robot36"), np.random.default_rng(2)

    def room(echo):
        tail = rng.normal(size=1600) * np.exp(-np.arange(1600) / 250)
        return np.convolve(sound, np.r_[1, np.zeros(20), echo * tail / np.linalg.norm(tail)])[:len(sound)] / 2

    report, quality, _ = judged(room(0.45))
    assert report["complete"] and not report["poor"] and quality > 27
    moving = np.sin(np.arange(len(sound)) / 3000)
    report, _, said = judged(room(0.8) * moving + room(0.8) * np.sqrt(1 - moving ** 2))
    assert report["poor"] and not report["complete"] and "nearer the loudspeaker" in said
