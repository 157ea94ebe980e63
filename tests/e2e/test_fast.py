"""The fast modes from the command line."""
import json
import re

import numpy as np
import pytest
from PIL import Image

from kit import (SHIMMED, classic_picture, levels, null_modem, psnr, read_sound, refusal, reports, run, running, scene,
                 shell, sound_cards, write_sound)


@pytest.mark.parametrize("code", ["sox call.wav c.gsm && sox c.gsm -b 16 heard.wav",
                                  "ffmpeg -i call.wav -c:a libopus -application voip -b:a 16k c.opus && "
                                  "ffmpeg -i c.opus heard.wav"])
def test_mobile_through_real_speech_codecs(code):
    want = classic_picture()
    run("send", "sent.pgm", "--mode", "mobile", "-o", "call.wav")
    shell(code)
    report, = reports("receive", "heard.wav")
    assert report["verified"] and not report["lossy"] and (levels(report["file"]) == want).all()


@pytest.mark.parametrize("mode", ["cable", "phone", "noisy", "room", "mobile", "weak"])
def test_the_sound_keeps_to_the_band_and_its_peaks_down(mode):
    run("send", "testcard", "--mode", mode, "-o", "call.wav")
    sound = read_sound("call.wav")
    power, hz = abs(np.fft.rfft(sound)) ** 2, np.fft.rfftfreq(len(sound), 1 / 8000)
    assert power[(hz < 300) | (hz > 3400)].sum() < 0.003 * power.sum()
    assert abs(20 * np.log10(sound.std()) + 15) < 0.3 and 20 * np.log10(abs(sound).max() / sound.std()) < 12.5


def test_a_photograph_in_a_time_limit_with_a_caption_and_its_preview():
    scene(320, 240).save("photo.png")
    run("send", "photo.png", "--mode", "phone", "--size", "320x240", "--colour", "--seconds", 3, "--caption",
        'สวัสดี "<b>"', "-o", "call.wav")
    sound = read_sound("call.wav")
    report, = reports("receive", "call.wav")
    assert len(sound) <= 24000 and report["lossy"] and report["verified"] and report["caption"] == 'สวัสดี "<b>"'
    assert psnr(Image.open(report["file"]), scene(320, 240), 255) > 38
    write_sound("part.wav", sound[:6000])
    report, = reports("receive", "part.wav", status=4)
    assert 24 < psnr(Image.open(report["file"]), scene(320, 240), 255) < 38


def test_an_impossible_time_is_refused_with_one_that_works():
    words = refusal("send", "testcard", "--mode", "room", "--seconds", 1, "-o", "a.wav", status=2)
    least = float(re.search(r"would do is ([\d.]+) s", words)[1])
    assert reports("loopback", "--mode", "room", "--seconds", least)[0]["verified"]
    refusal("loopback", "--mode", "room", "--seconds", least - 0.02, status=2)
    assert "--seconds" in refusal("loopback", "--mode", "cable", "--size", "2048x2048", status=2)
    assert "fast modes" in refusal("loopback", "--mode", "classic", "--seconds", 9, status=2)
    assert "one line" in refusal("loopback", "--mode", "cable", "--caption", "a\nb", status=2)


def test_repeats_are_one_picture_and_two_sends_are_two():
    run("send", "testcard", "testcard", "--mode", "cable", "--repeat", 3, "-o", "call.wav")
    assert [report["verified"] for report in reports("receive", "call.wav")] == [True, True]


@pytest.mark.realtime
def test_compressed_and_classic_on_one_serial_line():
    want = classic_picture()
    with null_modem() as (a, b, _), running("receive", "--serial", b, "--baud", 115200, "--count", 3, "--json",
                                            "--timeout", 20, env=SHIMMED) as far:
        far.stderr.readline()
        found = []
        for count, mode in ((2, ["phone", "sent.pgm", "--repeat", 2]), (1, ["classic"])):
            run("send", "sent.pgm", "--serial", a, "--baud", 115200, "--mode", *mode, env=SHIMMED)
            found += [json.loads(far.stdout.readline()) for _ in range(count)]
    assert [report["mode"] for report in found] == ["serial", "serial", "classic"]
    assert all((levels(report["file"]) == want).all() for report in found)


@pytest.mark.realtime
def test_loopback_through_two_cards():
    with sound_cards() as (env, _):
        report, = reports("loopback", "--mode", "noisy", "--device", "line_a", "--input-device", "line_b", env=env)
    assert report["identical"] and report["verified"]


def test_the_plot_of_all_modes():
    points = reports("measure", "--mode", "all", "--snr", "5:35:30", "--trials", 1, "--plot", "modes.svg")
    exact = {(point["mode"], point["snr_db"]) for point in points if not point["picture_error_rate"]}
    assert {("weak", 5), ("cable", 35), ("classic", 35)} <= exact and ("cable", 5) not in exact
    assert "Shannon" in open("modes.svg").read()


def test_the_better_channel_counts_and_a_garbled_signal_is_named():
    run("send", "testcard", "--mode", "noisy", "--size", "160x120", "-o", "call.wav")
    sound = read_sound("call.wav")
    for share in (0.3, 0.55, 0.7):
        write_sound("both.wav", sound * (np.arange(len(sound)) > share * len(sound)), sound)
        assert [report["verified"] for report in reports("receive", "both.wav")] == [True]
    run("line", "call.wav", "--snr", 5, "-o", "poor.wav")
    assert "mode noisy, but too damaged" in refusal("receive", "poor.wav", status=3)


def test_the_largest_exact_picture():
    Image.new("L", (1024, 1024), 77).save("flat.png")
    assert reports("loopback", "flat.png", "--mode", "cable", "--size", "1024x1024")[0]["identical"]
