"""The mode any from the command line, and through real speech codecs."""
import re

import numpy as np
import pytest
from PIL import Image

from calls import PATHS, amr, suppressed
from kit import classic_picture, levels, psnr, read_sound, refusal, reports, run, scene, write_sound


def sound_of(picture, *options):
    run("send", picture, "--mode", "any", *options, "-o", "call.wav")
    return read_sound("call.wav")


def hear(*channels, status=0):
    write_sound("heard.wav", *channels)
    return reports("receive", "heard.wav", status=status)


@pytest.mark.parametrize("path, most_seconds", zip(PATHS, (6, 9, 10, 40)))
def test_it_crosses_a_call_and_says_when_it_was_done(path, most_seconds):
    want = classic_picture()
    heard = PATHS[path](sound_of("sent.pgm")[:8000 * (most_seconds + 1)])
    report, = hear(heard)
    end = report["start_seconds"] + report["seconds"]
    assert report["verified"] and (levels(report["file"]) == want).all() and end < most_seconds
    assert hear(heard[:int(8000 * (end + 0.3))])[0]["verified"]


def test_the_call_of_these_tests_throws_a_steady_sound_away():
    run("send", "testcard", "--mode", "mobile", "--size", "160x120", "-o", "call.wav")
    assert hear(read_sound("call.wav"))[0]["verified"]
    found = hear(amr(suppressed(read_sound("call.wav")), 12.2), status=(3, 4))
    assert not any(report["verified"] for report in found)


def test_a_time_limit_is_the_length_and_a_mobile_call_delivers_in_it():
    scene(320, 240).save("photo.png")
    sound = sound_of("photo.png", "--size", "320x240", "--colour", "--seconds", 8, "--caption", "hills")
    assert 7.3 < len(sound) / 8000 <= 8
    report, = hear(amr(suppressed(sound), 12.2))
    assert report["lossy"] and report["caption"] == "hills"
    assert psnr(Image.open(report["file"]), scene(320, 240), 255) > 35
    least = re.search(r"would do is ([\d.]+) s", refusal("loopback", "--mode", "any", "--seconds", 1, status=2))[1]
    assert reports("loopback", "--mode", "any", "--seconds", least)[0]["verified"]


def test_send_foretells_and_receive_says_what_was_lacking():
    want = classic_picture()
    told = run("send", "sent.pgm", "--mode", "any", "-o", "call.wav").stderr.decode()
    good = float(re.search(r"good path has it after about (\d+) s.*can be stopped then", told)[1])
    sound = read_sound("call.wav")
    whole, = hear(sound[:int(8000 * good)])
    part, = hear(sound[:10000], status=4)
    assert psnr(levels(part["file"]), want) > 24 and not part["complete"]
    assert part["seconds"] + part["more_seconds"] == pytest.approx(whole["seconds"], abs=1)
    assert "more of the sound was needed" in refusal("receive", "heard.wav", status=4)


def test_a_second_sending_completes_the_picture_in_its_file():
    want = classic_picture()
    sound = sound_of("sent.pgm", "--seconds", 12)
    write_sound("twice.wav", np.r_[sound[:10000], np.zeros(8000 * 40), sound[10000:]])
    for output in ("got.pgm", "folder/"):
        rough, exact = reports("receive", "twice.wav", "-o", output)
        assert rough["file"] == exact["file"]
        assert not rough["complete"] and exact["verified"] and (levels(exact["file"]) == want).all()
    assert run("receive", "twice.wav", "-o", "-", status=4).stdout.count(b"\x89PNG") == 1


def test_pictures_never_mix_and_each_is_saved_once():
    wants = [classic_picture(f"{n}.pgm", n) for n in range(3)]
    first, second, third = (sound_of(f"{n}.pgm")[:8000 * 12] for n in range(3))
    found = hear(np.r_[first[:11000], second[11000:], third, third], status=4)
    assert [report["verified"] for report in found] == [False, True, True, True]
    assert all((levels(report["file"]) == wants[n]).all() for report, n in zip(found[1:], (1, 2, 2)))


def test_two_channels_give_one_picture_as_soon_as_the_better_has_it():
    classic_picture()
    sound = sound_of("sent.pgm")[:8000 * 20]
    poor = sound + np.random.default_rng(1).normal(0, 0.1, len(sound))
    alone, = hear(poor)
    for channels in (poor, sound), (sound, poor), (sound, sound):
        report, = hear(*channels)
        assert report["verified"] and report["seconds"] < alone["seconds"] / 2


def test_the_sound_keeps_to_the_band_and_its_peaks_down():
    sound = sound_of("testcard")
    power, hz = abs(np.fft.rfft(sound)) ** 2, np.fft.rfftfreq(len(sound), 1 / 8000)
    assert power[(hz < 280) | (hz > 3420)].sum() < 0.003 * power.sum() and abs(sound).max() < 0.55


def test_measure_gives_the_time_until_exact():
    poor, good = reports("measure", "--mode", "any", "--snr", "0:20:20", "--trials", 2, "--loss", 2, "--jitter", 5,
                         "--plot", "times.svg")
    assert poor["picture_error_rate"] == 0 and 2 * good["exact_seconds"] < poor["exact_seconds"] < poor["seconds"]
